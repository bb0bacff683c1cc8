package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.l2tp.L2tpControl;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A PE in virtual time whose packets the test carries. */
final class TestEdge implements Link {
    final List<Event> events = new ArrayList<>();
    final Deque<byte[]> sent = new ArrayDeque<>();
    final List<String> outOfBand = new ArrayList<>();
    final ProviderEdge edge;
    final Peers peers = new Peers();
    final L2tpControl l2tp;
    final Pseudowire pseudowire;
    final Circuit circuit;
    final List<String> toCustomer = new ArrayList<>();
    boolean carrier;
    private final Demultiplexer demultiplexer;

    private final ByteBuf buffer = Unpooled.buffer();
    private final Tunnel tunnel;

    TestEdge(VirtualTime time, String local, String remote, Transport transport) {
        this(time, local, remote, transport, ControlSettings.DEFAULT);
    }

    TestEdge(VirtualTime time, String local, String remote, Transport transport, ControlSettings control) {
        edge = new ProviderEdge(time.scheduler, time.scheduler.random(), events::add);
        TunnelConfig config =
                new TunnelConfig("t", InetAddress.ofLiteral(local), InetAddress.ofLiteral(remote), transport, control);
        l2tp = new L2tpControl(time.scheduler, time.scheduler.random(), peers, edge::hasSession);
        edge.signalWith(Setup.L2tp.class, l2tp);
        demultiplexer = transport instanceof Transport.Mpls
                ? new MplsDemultiplexer(edge)
                : new L2tpDemultiplexer(edge, transport instanceof Transport.L2tpUdp, l2tp, () -> 0);
        tunnel = new Tunnel(config, this, demultiplexer, Optional.of(new Replies()));
        circuit = new Circuit(edge, new Customer(), (on, _) -> carrier = on);
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        pseudowire = new Pseudowire(edge);
    }

    TestEdge(VirtualTime time, String local, String remote) {
        this(time, local, remote, new Transport.MplsUdp(6635, 6635));
    }

    /** Receives on label 1001 (0x3e9) and sends on 1002 (0x3ea), or the reverse. */
    static PseudowireConfig.Builder blue(boolean reverse, int ccMask, int cvMask) {
        Setup labels = reverse ? new Setup.StaticMpls(1002, 1001) : new Setup.StaticMpls(1001, 1002);
        return PseudowireConfig.builder("blue", "t", 100, labels)
                .capabilities(new Capabilities(ccMask, cvMask))
                .bfd(new BfdParameters(100_000, 100_000, 3, false));
    }

    void configure(PseudowireConfig.Builder config) {
        PseudowireConfig built = config.build();
        pseudowire.configure(built, tunnel, built.circuit().isPresent() ? circuit : null);
    }

    Pseudowire addAnother(PseudowireConfig config) {
        Pseudowire another = new Pseudowire(edge);
        another.configure(config, tunnel, null);
        return another;
    }

    void receive(String hex) {
        receive(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    void receive(byte[] packet) {
        receive(packet, tunnel.config().remoteAddress());
    }

    void receive(byte[] packet, InetAddress from) {
        IpAddress source = IpAddress.of(from);
        demultiplexer.receive(Unpooled.wrappedBuffer(packet), source.high(), source.low());
    }

    void fromCustomer(String hex) {
        circuit.receive(Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex.replace(" ", ""))));
    }

    /** Hands everything that was sent to another PE. */
    void carryTo(TestEdge other) {
        while (!sent.isEmpty()) {
            other.receive(sent.remove());
        }
    }

    String lastSent() {
        return HexFormat.of().formatHex(sent.getLast());
    }

    List<Discard> discards() {
        return Stream.of(Discard.values())
                .filter(reason -> edge.totals().get(reason) > 0)
                .toList();
    }

    /** An IPv4 packet from 192.0.2.2 to 127.0.0.1 with a UDP datagram that has no checksum. */
    static String udp(int ttl, int port, String payload) {
        int length = payload.replace(" ", "").length() / 2;
        int sum = 0x4500 + 28 + length + (ttl << 8 | 17) + 0xc000 + 0x0202 + 0x7f00 + 1;
        return "4500%04x00000000%02x11%04xc00002027f000001c001%04x%04x0000%s"
                .formatted(28 + length, ttl, ~(sum + (sum >> 16)) & 0xFFFF, port, 8 + length, payload);
    }

    @Override
    public ByteBuf begin() {
        return buffer.clear();
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {
        sent.add(ByteBufUtil.getBytes(buffer));
    }

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        send(0, refused);
    }

    private final class Replies implements OutOfBand {
        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int port, int tos, boolean routerAlert, Consumer<Discard> refused) {
            outOfBand.add(port + " " + routerAlert + " " + ByteBufUtil.hexDump(buffer));
        }

        @Override
        public int replyPort() {
            return 49_153;
        }
    }

    private final class Customer implements Link {
        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            throw new AssertionError("OAM reached the circuit");
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            toCustomer.add(ByteBufUtil.hexDump(buffer));
        }
    }
}
