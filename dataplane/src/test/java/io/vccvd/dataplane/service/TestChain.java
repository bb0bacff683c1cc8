package io.vccvd.dataplane.service;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.l2tp.L2tpControl;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpNetwork;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.L2tpDemultiplexer;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.OutOfBand;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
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
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A row of nodes in virtual time, with a segment between each two: the first and the last have circuits, and the others
 * switch. The node n has the address 192.0.2.(n + 1), and the segment n, which follows it, has the PW ID 10 + n.
 */
public final class TestChain {
    /** How a segment is set up. A static one has the number 100 + n toward the last node, and 200 + n back. */
    public enum Kind {
        STATIC,
        LDP,
        STATIC_L2TP,
        L2TP
    }

    /** A packet that was sent, in hex, and whether it was in the control band. */
    public record Sent(String hex, boolean control) {}

    public static final String FRAME = "0200000000020200000000010800" + "ab".repeat(46);

    public final VirtualTime time = new VirtualTime(1);
    public final List<Node> nodes = new ArrayList<>();
    private final Deque<Runnable> inFlight = new ArrayDeque<>();
    private final ByteBuf buffer = Unpooled.buffer();

    /** Nothing is configured until {@link #start}. */
    public TestChain(List<Kind> segments) {
        for (int n = 0; n <= segments.size(); n++) {
            nodes.add(new Node(n));
        }
        for (int n = 0; n < segments.size(); n++) {
            End near = new End(nodes.get(n), nodes.get(n + 1), segments.get(n), n, true);
            End far = new End(nodes.get(n + 1), nodes.get(n), segments.get(n), n, false);
            near.peer = far;
            far.peer = near;
            nodes.get(n).ends.add(near);
            nodes.get(n + 1).ends.add(far);
        }
    }

    public TestChain(Kind... segments) {
        this(List.of(segments));
    }

    /** The terminating end at the first node. */
    public End first() {
        return nodes.getFirst().ends.getFirst();
    }

    public End last() {
        return nodes.getLast().ends.getFirst();
    }

    /** The segment of a switching node that leads toward the first node. */
    public End a(int node) {
        return nodes.get(node).ends.getFirst();
    }

    public End z(int node) {
        return nodes.get(node).ends.getLast();
    }

    /** Edits every end's settings, before the start. */
    public TestChain all(Consumer<PseudowireConfig.Builder> edit) {
        nodes.forEach(node -> node.ends.forEach(end -> edit.accept(end.config)));
        return this;
    }

    /** Configures every node, and lets signalling and BFD settle. */
    public TestChain start() {
        nodes.forEach(Node::start);
        return run(8000);
    }

    /** Lets time pass, with packets arriving every 10 ms. */
    public TestChain run(int millis) {
        for (int passed = 0; passed < millis; passed += 10) {
            time.advanceMillis(10);
            deliver();
        }
        return this;
    }

    /** Delivers all that is under way, and all that this causes. A loop that does not end fails the test. */
    public void deliver() {
        for (int steps = 0; !inFlight.isEmpty(); steps++) {
            if (steps > 100_000) {
                throw new AssertionError("packets go round for ever");
            }
            inFlight.remove().run();
        }
    }

    /** What reaches the other customer when the one at a terminating end sends {@link #FRAME}. */
    public List<String> carry(End from) {
        Node to = from.equals(first()) ? nodes.getLast() : nodes.getFirst();
        to.toCustomer.clear();
        from.node.circuit.receive(bytes(FRAME));
        deliver();
        return List.copyOf(to.toCustomer);
    }

    public static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    /** One node, with its signalling. */
    public final class Node implements LdpNetwork {
        public final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
        public final PseudowireSwitch joint = new PseudowireSwitch(edge);
        public final InetAddress address;

        /** All that it has written to its LDP sessions, in hex. */
        public final StringBuilder ldpOutput = new StringBuilder();

        /** Whether the PW Status TLV becomes an unknown one on its LDP sessions, so that both sides do without. */
        public boolean withoutStatus;

        private final List<End> ends = new ArrayList<>();
        private final List<String> toCustomer = new ArrayList<>();
        private final LdpSpeaker ldp = new LdpSpeaker(time.scheduler, new Peers());
        private final L2tpControl l2tp =
                new L2tpControl(time.scheduler, time.scheduler.random(), new Peers(), edge::hasSession);
        private final Demultiplexer mpls = new MplsDemultiplexer(edge);
        private final Demultiplexer sessions = new L2tpDemultiplexer(edge, true, l2tp, () -> 0);
        private final Circuit circuit = new Circuit(edge, new Customer(toCustomer), (_, _) -> {});

        private Node(int number) {
            address = InetAddress.ofLiteral("192.0.2." + (number + 1));
            edge.signalWith(Setup.Ldp.class, ldp);
            edge.signalWith(Setup.L2tp.class, l2tp);
            ldp.configure(new LdpConfig(address, address, Set.of(), Map.of(), 1000 * (number + 1), 9999), this);
            setCircuit(true);
        }

        public void setCircuit(boolean up) {
            circuit.setState(new InterfaceState(true, up, up, 9000, 0));
        }

        /** Configures it in the engine's order. */
        public void start() {
            if (ends.size() == 2) {
                joint.configure(
                        new SwitchConfig("s", "a", "z"),
                        ends.stream().map(end -> end.pseudowire).toList());
            }
            ends.forEach(End::apply);
            joint.finishChange();
        }

        private Node at(InetAddress other) {
            return nodes.stream()
                    .filter(node -> node.address.equals(other))
                    .findAny()
                    .orElseThrow();
        }

        @Override
        public void sendHello(InetAddress to, ByteBuf pdu) {
            ByteBuf copy = pdu.copy();
            inFlight.add(() -> at(to).ldp.receiveHello(copy, address, Optional.empty()));
        }

        @Override
        public LdpNetwork.Stream connect(InetAddress to, Optional<String> password) {
            Socket near = new Socket(this);
            Socket far = new Socket(at(to));
            near.peer = far;
            far.peer = near;
            inFlight.add(() -> at(to).ldp.accept(far, address));
            return near;
        }

        @Override
        public void requirePassword(InetAddress from, Optional<String> password) {}
    }

    /** One end of a segment. */
    public final class End implements Link {
        public final Pseudowire pseudowire;
        public final Tunnel tunnel;
        public final List<Sent> sent = new ArrayList<>();

        /** An edit takes effect with {@link #apply}. */
        public PseudowireConfig.Builder config;

        /** Whether what it sends is lost. */
        public boolean cut;

        /** Where what it sends arrives. */
        public End peer;

        private final Node node;
        private final Demultiplexer port;

        private End(Node node, Node other, Kind kind, int number, boolean forward) {
            this.node = node;
            boolean mpls = kind == Kind.STATIC || kind == Kind.LDP;
            port = mpls ? node.mpls : node.sessions;
            Transport transport = mpls ? new Transport.MplsUdp(6635, 6635) : new Transport.L2tpUdp(1701, 1701);
            tunnel = new Tunnel(
                    new TunnelConfig("t" + number, node.address, other.address, transport),
                    this,
                    port,
                    Optional.of(new NoRoute()));
            pseudowire = new Pseudowire(node.edge);
            int in = number + (forward ? 200 : 100);
            int out = number + (forward ? 100 : 200);
            Setup setup = switch (kind) {
                case STATIC -> new Setup.StaticMpls(in, out);
                case LDP -> new Setup.Ldp(Optional.empty());
                case STATIC_L2TP -> new Setup.StaticL2tp(in, out, "", "");
                case L2TP -> new Setup.L2tp();
            };
            config = PseudowireConfig.builder(forward ? "z" : "a", "t" + number, 10 + number, setup)
                    .capabilities(new Capabilities(mpls ? 0x07 : 0x01, mpls ? 0x03 : 0x01))
                    .bfd(new BfdParameters(100_000, 100_000, 3, false))
                    .statusRefresh(600);
        }

        public void apply() {
            boolean terminates = node.ends.size() == 1;
            if (terminates) {
                config.circuit(new CircuitConfig("ac", false, OptionalInt.empty()));
            }
            pseudowire.configure(config.build(), tunnel, terminates ? node.circuit : null);
        }

        public PseudowireStatus status() {
            return pseudowire.status();
        }

        public long discards(Discard reason) {
            return pseudowire.counters().get(reason);
        }

        /** Hands it a packet from its tunnel's far end. */
        public void receive(ByteBuf packet) {
            IpAddress source = IpAddress.of(tunnel.config().remoteAddress());
            port.receive(packet, source.high(), source.low());
        }

        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            transmit(true);
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            transmit(false);
        }

        @Override
        public void sendFrame(int tos, Consumer<Discard> refused) {
            transmit(false);
        }

        private void transmit(boolean control) {
            ByteBuf packet = Unpooled.copiedBuffer(buffer);
            sent.add(new Sent(ByteBufUtil.hexDump(packet), control));
            if (!cut) {
                inFlight.add(() -> peer.receive(packet));
            }
        }
    }

    private final class Socket implements LdpNetwork.Stream {
        private final Node owner;
        private final List<ByteBuf> early = new ArrayList<>();
        private Socket peer;
        private LdpNetwork.Listener listener;

        Socket(Node owner) {
            this.owner = owner;
        }

        @Override
        public void listen(LdpNetwork.Listener next) {
            listener = next;
            early.forEach(bytes -> inFlight.add(() -> next.received(bytes)));
        }

        @Override
        public void write(ByteBuf bytes) {
            ByteBuf copy = owner.withoutStatus || peer.owner.withoutStatus
                    ? bytes(ByteBufUtil.hexDump(bytes).replace("896a0004", "bd6a0004"))
                    : Unpooled.copiedBuffer(bytes);
            owner.ldpOutput.append(ByteBufUtil.hexDump(copy));
            inFlight.add(() -> {
                if (peer.listener == null) {
                    peer.early.add(copy);
                } else {
                    peer.listener.received(copy);
                }
            });
        }

        @Override
        public void close() {
            inFlight.add(() -> Optional.ofNullable(peer.listener).ifPresent(far -> far.closed("closed")));
        }
    }

    private final class Customer implements Link {
        private final List<String> frames;

        Customer(List<String> frames) {
            this.frames = frames;
        }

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
            frames.add(ByteBufUtil.hexDump(buffer));
        }
    }

    /** Replies out of band are lost. */
    private final class NoRoute implements OutOfBand {
        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int port, int tos, boolean routerAlert, Consumer<Discard> refused) {}

        @Override
        public int replyPort() {
            return 49_153;
        }
    }
}
