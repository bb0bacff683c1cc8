package io.vccvd.agent.demo;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.yang.codec.XmlWriter;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.Arrays;

/** One direction of the path between two nodes, which can be cut. It stands where a network would. */
final class Relay implements AutoCloseable {
    /** Sees each packet before it is passed on. */
    interface Tap {
        void saw(byte[] packet) throws IOException;
    }

    private final Tap tap;
    private final DatagramSocket entrance;
    private final DatagramSocket exit;
    private final InetSocketAddress destination;
    private volatile boolean cut;

    /** Takes packets at the destination's address, and passes them on from the source's, so both see their peer. */
    Relay(InetAddress source, InetSocketAddress destination, Tap tap) throws SocketException {
        this.tap = tap;
        this.destination = destination;
        entrance = new DatagramSocket(0, destination.getAddress());
        exit = new DatagramSocket(0, source);
        Thread.ofPlatform().name("relay").daemon().start(this::run);
    }

    /** Writes the entry of the tunnel that leads this way. */
    void writeTunnel(XmlWriter xml, InetSocketAddress local, Node peer) {
        writeTunnel(xml, "to-" + peer.name, local, peer);
    }

    void writeTunnel(XmlWriter xml, String name, InetSocketAddress local, Node peer) {
        xml.start("tunnel").leaf("name", name);
        xml.leaf("local-address", CanonicalForm.of(local.getAddress()))
                .leaf("remote-address", CanonicalForm.of(peer.address));
        xml.start("mpls-udp")
                .leaf("local-port", local.getPort())
                .leaf("remote-port", entrance.getLocalPort())
                .end()
                .end();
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
                    byte[] bytes = Arrays.copyOf(buffer, packet.getLength());
                    tap.saw(bytes);
                    inject(bytes);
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
