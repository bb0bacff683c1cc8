package io.vccvd.agent.demo;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.Arrays;

/** One direction of the path between the two PEs, which can be cut. It stands where a network would. */
final class Relay implements AutoCloseable {
    private final DatagramSocket entrance;
    private final DatagramSocket exit;
    private final InetSocketAddress destination;
    private volatile boolean cut;

    /** Takes packets at the destination's address, and passes them on from the source's, so both see their peer. */
    Relay(InetAddress source, InetSocketAddress destination) throws SocketException {
        this.destination = destination;
        entrance = new DatagramSocket(0, destination.getAddress());
        exit = new DatagramSocket(0, source);
        Thread.ofPlatform().name("relay").daemon().start(this::run);
    }

    int port() {
        return entrance.getLocalPort();
    }

    void setCut(boolean broken) {
        cut = broken;
    }

    void inject(byte[] packet) throws IOException {
        exit.send(new DatagramPacket(packet, packet.length, destination));
    }

    private void run() {
        byte[] buffer = new byte[1 << 16];
        try {
            while (true) {
                DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                entrance.receive(packet);
                if (!cut) {
                    inject(Arrays.copyOf(buffer, packet.getLength()));
                }
            }
        } catch (IOException _) {
            // Closed. Any other failure shows as a pseudowire that does not come up.
        }
    }

    @Override
    public void close() {
        entrance.close();
        exit.close();
    }
}
