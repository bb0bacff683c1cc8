package io.vccvd.tests.lab;

import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.Predicate;

/** The path between two agents on loopback, which the test can cut in either direction without being root. */
public final class Wire {
    private static final int MPLS_PORT = 6635;

    public final Direction toA;
    public final Direction toB;

    private final String a;
    private final String b;

    public Wire(Lab lab) {
        a = lab.address(1);
        b = lab.address(2);
        toA = lab.own(new Direction(b, a));
        toB = lab.own(new Direction(a, b));
    }

    /** The tunnel t of the agent at the first address. */
    public String tunnelOfA() {
        return tunnel(a, b, toB);
    }

    public String tunnelOfB() {
        return tunnel(b, a, toA);
    }

    private static String tunnel(String local, String remote, Direction way) {
        return Config.tunnels(Config.tunnel(
                "t", local, remote, "<mpls-udp><remote-port>" + way.in.getLocalPort() + "</remote-port></mpls-udp>"));
    }

    /** One direction. */
    public static final class Direction implements AutoCloseable {
        private final DatagramSocket in;
        private final DatagramSocket out;
        private final InetSocketAddress destination;
        private volatile Predicate<byte[]> passes = _ -> true;

        Direction(String from, String to) {
            destination = new InetSocketAddress(InetAddress.ofLiteral(to), MPLS_PORT);
            in = Lab.io(() -> new DatagramSocket(0, destination.getAddress()));
            out = Lab.io(() -> new DatagramSocket(0, InetAddress.ofLiteral(from)));
            Thread.ofPlatform().daemon().start(this::run);
        }

        public void cut() {
            pass(_ -> false);
        }

        public void repair() {
            pass(_ -> true);
        }

        public void pass(Predicate<byte[]> filter) {
            passes = filter;
        }

        public void inject(String hex) throws IOException {
            send(HexFormat.of().parseHex(hex.replace(" ", "")));
        }

        private void send(byte[] packet) throws IOException {
            out.send(new DatagramPacket(packet, packet.length, destination));
        }

        private void run() {
            byte[] buffer = new byte[1 << 16];
            try {
                in.setReceiveBufferSize(4 << 20);
                while (true) {
                    DatagramPacket packet = new DatagramPacket(buffer, buffer.length);
                    in.receive(packet);
                    byte[] bytes = Arrays.copyOf(buffer, packet.getLength());
                    if (passes.test(bytes)) {
                        send(bytes);
                    }
                }
            } catch (IOException _) {
                // Closed.
            }
        }

        @Override
        public void close() {
            in.close();
            out.close();
        }
    }
}
