package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.dataplane.wire.NodeId;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Five nodes in virtual time, 192.0.2.1 to 192.0.2.5, with the LSP "east" across them. A node expects the label
 * 100 × its own number + its neighbour's.
 */
final class TestNetwork {
    static final int NODES = 5;
    static final LspId EAST = lsp(1);
    static final LspConfig.Monitoring MONITORING =
            new LspConfig.Monitoring(new BfdParameters(100_000, 100_000, 3, false), Optional.empty(), false);

    record Packet(int from, int to, String hex) {}

    final VirtualTime time = new VirtualTime(7);

    /** All that has crossed a link. */
    final List<Packet> carried = new ArrayList<>();

    /** What the links do to each packet. */
    Function<Packet, Optional<Packet>> links = Optional::of;

    private final Deque<Packet> inFlight = new ArrayDeque<>();
    private final List<Node> nodes =
            IntStream.rangeClosed(1, NODES).mapToObj(Node::new).toList();

    TestNetwork() {
        nodes.forEach(node -> node.set("east", EAST, node.leg(node.number - 1), node.leg(node.number + 1)));
    }

    static InetAddress address(int node) {
        return InetAddress.ofLiteral("192.0.2." + node);
    }

    static LspId lsp(int tunnel) {
        return new LspId(
                new LspId.End(new NodeId(0, address(1)), tunnel),
                new LspId.End(new NodeId(0, address(NODES)), 10 + tunnel),
                1);
    }

    Node node(int number) {
        return nodes.get(number - 1);
    }

    void setKey(String key) {
        nodes.forEach(node -> node.settings(true, Optional.of(key)));
    }

    /** Puts a packet on a link. */
    void inject(int from, int to, String hex) {
        inFlight.add(new Packet(from, to, hex.replaceAll("\\s", "")));
        deliver();
    }

    void run(int millis) {
        deliver();
        for (int passed = 0; passed < millis; passed += 5) {
            time.advanceMillis(5);
            deliver();
        }
    }

    TraceResult trace(int from, TraceRequest request) {
        List<TraceResult> results = new ArrayList<>();
        node(from).lsp("east").trace(request, new TraceResult.Listener() {
            @Override
            public void finished(TraceResult result) {
                results.add(result);
            }

            @Override
            public void failed(String reason) {
                throw new IllegalStateException(reason);
            }
        });
        for (int step = 0; results.isEmpty(); step++) {
            assertThat(step).as("the trace ends").isLessThan(10_000);
            run(step == 0 ? 0 : 100);
        }
        return results.getFirst();
    }

    private void deliver() {
        for (int count = 0; !inFlight.isEmpty(); count++) {
            assertThat(count).as("no packet circles for ever").isLessThan(10_000);
            links.apply(inFlight.remove()).ifPresent(packet -> {
                carried.add(packet);
                IpAddress source = IpAddress.of(address(packet.from));
                node(packet.to)
                        .port
                        .receive(
                                Unpooled.wrappedBuffer(HexFormat.of().parseHex(packet.hex)),
                                source.high(),
                                source.low());
            });
        }
    }

    final class Node implements LspListener {
        final int number;
        final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
        final List<TraceResult> traces = new ArrayList<>();
        final List<String> toCustomer = new ArrayList<>();
        final Circuit circuit = new Circuit(edge, new Wire(toCustomer::add), (_, _) -> {});

        final LabelSwitch labelSwitch = new LabelSwitch(edge, time.scheduler, time.scheduler.random());
        private final MplsDemultiplexer port = new MplsDemultiplexer(edge);
        private final Map<String, Tunnel> tunnels = new HashMap<>();
        private final Map<String, Lsp> lsps = new HashMap<>();

        Node(int number) {
            this.number = number;
            edge.table().setLabelHook(labelSwitch::answerUnknownLabel);
            labelSwitch.addListener(this);
            settings(true, Optional.empty());
            circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        }

        void settings(boolean verifies, Optional<String> key) {
            labelSwitch.configure(
                    new MplsTpConfig(new NodeId(0, address(number)), 1500, verifies, MplsTpConfig.CHANNEL_TYPE, key));
        }

        Lsp lsp(String name) {
            return lsps.computeIfAbsent(name, _ -> new Lsp(labelSwitch));
        }

        void delete(String name) {
            lsps.remove(name).delete();
        }

        /** The usual leg to a neighbour, if there is such a node. */
        Optional<LspConfig.Leg> leg(int neighbour) {
            return neighbour < 1 || neighbour > NODES
                    ? Optional.empty()
                    : leg(neighbour, 100 * number + neighbour, 100 * neighbour + number);
        }

        /** A label of 0 is left out. */
        Optional<LspConfig.Leg> leg(int neighbour, int in, int out) {
            return Optional.of(new LspConfig.Leg(
                    tunnel(neighbour).config().name(),
                    IntStream.of(in).filter(label -> label != 0).findAny(),
                    IntStream.of(out).filter(label -> label != 0).findAny()));
        }

        Tunnel tunnel(int neighbour) {
            return tunnels.computeIfAbsent("to" + neighbour, name -> {
                Tunnel tunnel = new Tunnel(
                        new TunnelConfig(name, address(number), address(neighbour), new Transport.MplsUdp(6635, 6635)),
                        new Wire(hex -> inFlight.add(new Packet(number, neighbour, hex))),
                        port,
                        Optional.empty());
                labelSwitch.addNeighbour(tunnel);
                return tunnel;
            });
        }

        void set(String name, LspId id, Optional<LspConfig.Leg> towardA, Optional<LspConfig.Leg> towardZ) {
            set(new LspConfig(name, id, towardA, towardZ, Optional.empty(), Optional.empty()));
        }

        void setTowardZ(Optional<LspConfig.Leg> leg) {
            set("east", EAST, leg(number - 1), leg);
        }

        void set(LspConfig config) {
            lsp(config.name())
                    .configure(
                            config,
                            config.towardA().map(leg -> tunnels.get(leg.tunnel())),
                            config.towardZ().map(leg -> tunnels.get(leg.tunnel())));
        }

        void monitor(String name, LspConfig.Monitoring monitoring) {
            LspConfig old = lsp(name).status().config();
            set(new LspConfig(name, old.id(), old.towardA(), old.towardZ(), Optional.of(monitoring), old.schedule()));
        }

        /** A pseudowire on an LSP, with the label 1000 both ways and this node's circuit. */
        Pseudowire ride(String name, UnaryOperator<PseudowireConfig.Builder> settings) {
            Lsp lsp = lsp(name);
            Tunnel tunnel = new Tunnel(
                    new TunnelConfig(name, address(number), address(NODES + 1 - number), new Transport.MplsTp(name)),
                    lsp.link(),
                    (_, _, _) -> {},
                    Optional.empty());
            lsp.carry(tunnel);
            Pseudowire pseudowire = new Pseudowire(edge);
            pseudowire.configure(
                    settings.apply(PseudowireConfig.builder("blue", name, 100, new Setup.StaticMpls(1000, 1000))
                                    .circuit(new CircuitConfig("ac", false, OptionalInt.empty())))
                            .build(),
                    tunnel,
                    circuit);
            return pseudowire;
        }

        void fromCustomer(String hex) {
            circuit.receive(Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex)));
            deliver();
        }

        List<Discard> discards() {
            return Stream.of(Discard.values())
                    .filter(reason -> edge.totals().get(reason) > 0)
                    .toList();
        }

        @Override
        public void changed(Lsp lsp, Optional<LspStatus> before, LspStatus after) {}

        @Override
        public void traced(Lsp lsp, TraceResult result) {
            traces.add(result);
        }
    }

    private static final class Wire implements Link {
        private final ByteBuf buffer = Unpooled.buffer();
        private final Consumer<String> receiver;

        Wire(Consumer<String> receiver) {
            this.receiver = receiver;
        }

        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            receiver.accept(ByteBufUtil.hexDump(buffer));
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            send(0, refused);
        }
    }
}
