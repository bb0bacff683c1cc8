package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.l2tp.L2tpControl;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** A PE in virtual time, and an L2TPv3 peer of another make whose bytes the test writes from the RFCs' figures. */
final class ScriptedLcce {
    static final String WINS = "800e00000005 0000000000000000";
    static final String LOSES = "800e00000005 ffffffffffffffff";

    /** An SCCRQ's AVPs: control connection ID 7, and Ethernet. */
    static final String INTRODUCTION = "800a0000003d 00000007 80080000003e 0005";

    /** A request's AVPs: the peer's session 9, Ethernet, Remote End ID 100, active. */
    static final String CALL =
            "800a0000003f 00000009 800a00000040 00000000 800800000044 0005 800a00000042 00000064 800800000047 0003";

    static final String SUBLAYER = "800800000045 0001";

    /** A packet of the PE, and the port that it went to. */
    record Sent(int port, String hex) {
        int type() {
            return hex.startsWith("c803") && hex.length() > 24 ? Integer.parseInt(hex.substring(36, 40), 16) : 0;
        }

        /** The value of a mandatory AVP of four bytes. */
        String id(int avpType) {
            return hex.replaceFirst(".*800a0000%04x(.{8}).*".formatted(avpType), "$1");
        }
    }

    final VirtualTime time = new VirtualTime(1);
    final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
    final Peers peers = new Peers();
    final Pseudowire pseudowire = new Pseudowire(edge);
    final List<Sent> sent = new ArrayList<>();
    final List<Sent> toCustomer = new ArrayList<>();
    final Tunnel tunnel;

    /** The port that the peer sends from. */
    int port = 1701;

    /** The PE's IDs, once the peer has learned them. */
    String connectionId = "00000000";

    String sessionId = "00000000";
    int ns;
    int nr;

    private final Circuit circuit = new Circuit(edge, new Recorder(toCustomer), (_, _) -> {});

    ScriptedLcce(PseudowireConfig.Builder config) {
        L2tpControl l2tp = new L2tpControl(time.scheduler, time.scheduler.random(), peers, edge::hasSession);
        edge.signalWith(Setup.L2tp.class, l2tp);
        tunnel = new Tunnel(
                new TunnelConfig(
                        "t",
                        InetAddress.ofLiteral("192.0.2.1"),
                        InetAddress.ofLiteral("192.0.2.2"),
                        new Transport.L2tpUdp(1701, 1701)),
                new Recorder(sent),
                new L2tpDemultiplexer(edge, true, l2tp, () -> port),
                Optional.empty());
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        pseudowire.configure(config.build(), tunnel, circuit);
        time.advanceMillis(5);
    }

    static PseudowireConfig.Builder blue() {
        return PseudowireConfig.builder("blue", "t", 100, new Setup.L2tp())
                .capabilities(new Capabilities(1, 0x05))
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()));
    }

    /** Sends a packet, and leaves in {@link #sent} what the PE answers. */
    void send(String hex) {
        sent.clear();
        IpAddress source = IpAddress.of(tunnel.config().remoteAddress());
        tunnel.port().receive(bytes(hex), source.high(), source.low());
        time.advanceMillis(5);
    }

    void say(int type, String avps) {
        say("c803", type, avps);
    }

    void say(String flags, int type, String avps) {
        String body = ("800800000000%04x".formatted(type) + avps).replace(" ", "");
        send("%s%04x%s%04x%04x%s".formatted(flags, 12 + body.length() / 2, connectionId, ns++, nr, body));
        for (Sent answer : sent) {
            if (answer.type() != 0 && answer.hex().startsWith("00000007", 8)) {
                nr = Integer.parseInt(answer.hex().substring(16, 20), 16) + 1;
                connectionId = answer.type() == 2 ? answer.id(61) : connectionId;
                sessionId = answer.type() == 10 || answer.type() == 11 ? answer.id(63) : sessionId;
            }
        }
    }

    /** Forgets the connection, as a restart or a StopCCN makes a peer do. */
    void startOver() {
        connectionId = "00000000";
        ns = 0;
        nr = 0;
    }

    void connect() {
        say(1, WINS + INTRODUCTION);
        say(3, "");
    }

    /** Connects, and sets the session up with these AVPs in the ICRQ. */
    void call(String avps) {
        connect();
        say(10, CALL + WINS + avps);
        say(12, session());
    }

    /** The AVPs that name the session. */
    String session() {
        return "800a0000003f 00000009 800a00000040" + sessionId;
    }

    /** Sends a frame on the session, after a sublayer. */
    void sendFrame(String sublayer, String frame) {
        Setup.StaticL2tp numbers = (Setup.StaticL2tp)
                pseudowire.status().negotiation().terms().orElseThrow().numbers();
        send("00030000" + sessionId + numbers.localCookie() + sublayer + frame);
    }

    /** What the PE sends for a customer's frame. */
    List<String> carry(String frame) {
        sent.clear();
        circuit.receive(bytes(frame));
        return sent.stream().map(Sent::hex).toList();
    }

    List<Integer> typesSent() {
        return sent.stream().map(Sent::type).filter(type -> type != 0).toList();
    }

    Sent sent(int type) {
        return sent.stream().filter(packet -> packet.type() == type).findFirst().orElseThrow();
    }

    boolean isConnected() {
        return peers.all().getFirst().up();
    }

    private static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    private static final class Recorder implements Link {
        private final ByteBuf buffer = Unpooled.buffer();
        private final List<Sent> packets;
        private int port;

        Recorder(List<Sent> packets) {
            this.packets = packets;
        }

        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            packets.add(new Sent(port == 0 ? 1701 : port, ByteBufUtil.hexDump(buffer)));
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            send(0, refused);
        }

        @Override
        public void redirect(int next) {
            port = next;
        }
    }
}
