package io.vccvd.dataplane.service;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.l2tp.L2tpControl;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Demultiplexer;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.L2tpDemultiplexer;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.GroupConfig.Mode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Two PEs in virtual time, with a path for each of the pseudowires m0, m1 and so on. Packets can be lost and reordered. */
final class GroupLab {
    /** How a member is set up. */
    enum Kind {
        /** Static labels, with the status messages of RFC 6478. */
        MPLS,
        /** Signalled L2TPv3. */
        L2TP,
        /** Static L2TPv3, which has no status channel. */
        MUTE,
        /** Labels and status by LDP. */
        LDP
    }

    static final InterfaceState UP = new InterfaceState(true, true, true, 1500, 0);
    private static final long MILLISECOND = TimeUnit.MILLISECONDS.toNanos(1);

    private record Flight(long arrival, long order, Runnable deliver) {}

    final List<Kind> kinds;
    final End a = new End(1);
    final End b = new End(2);
    final SplittableRandom random;

    /** The share of packets that is lost, and the most by which one is late. */
    double loss;

    int jitterMillis;
    int delayMillis = 2;
    int bfdMillis = 10;

    private final PriorityQueue<Flight> flights =
            new PriorityQueue<>(Comparator.comparingLong(Flight::arrival).thenComparingLong(Flight::order));
    private long now = -3000 * MILLISECOND;
    private long packets;

    GroupLab(long seed, List<Kind> kinds) {
        this.kinds = kinds;
        random = new SplittableRandom(seed);
        a.boot();
        b.boot();
    }

    GroupLab(Kind... kinds) {
        this(1, List.of(kinds));
    }

    void run(long millis) {
        long end = now + millis * MILLISECOND;
        do {
            long next = Math.min(a.scheduler.nextDeadline(), b.scheduler.nextDeadline());
            now = Math.clamp(
                    flights.isEmpty() ? next : Math.min(next, flights.peek().arrival()), now, end);
            a.scheduler.readClock();
            b.scheduler.readClock();
            while (!flights.isEmpty() && flights.peek().arrival() <= now) {
                flights.remove().deliver().run();
            }
            a.scheduler.runTimers(now);
            b.scheduler.runTimers(now);
        } while (now < end);
    }

    /** Runs while each customer sends a numbered frame every millisecond. */
    void runWithFrames(int millis) {
        for (int i = 0; i < millis; i++) {
            a.sendFrame();
            b.sendFrame();
            run(1);
        }
    }

    /** Cuts a member's path in both directions, or mends it. */
    void cut(int member, boolean cut) {
        a.cut[member] = cut;
        b.cut[member] = cut;
    }

    private void later(Runnable deliver) {
        long arrival = now + delayMillis * MILLISECOND + random.nextLong(jitterMillis * MILLISECOND + 1);
        flights.add(new Flight(arrival, packets++, deliver));
    }

    /** One PE, and its customer. */
    final class End {
        final List<GroupEvent> events = new ArrayList<>();
        final List<Event> pseudowireEvents = new ArrayList<>();

        /** The numbers of the frames that its customer has got. The first end's are odd, and the second's even. */
        final List<Integer> received = new ArrayList<>();

        /** Each carrier that the customer was shown after another. */
        final List<Boolean> carriers = new ArrayList<>();

        /** The status messages that it has sent, as the member's number and the message in hex. */
        final List<String> statusSent = new ArrayList<>();

        /** The members on which it has sent frames. */
        final List<Integer> framesSentOn = new ArrayList<>();

        final boolean[] cut = new boolean[GroupConfig.MAX_MEMBERS];
        final List<Pseudowire> pseudowires = new ArrayList<>();
        final List<Tunnel> tunnels = new ArrayList<>();
        Mode mode = Mode.INDEPENDENT;
        Optional<Duration> revertDelay = Optional.empty();
        boolean bfd = true;
        RedundancyGroup group;
        Circuit circuit;
        ProviderEdge edge;
        int framesSent;

        private final int number;
        private final List<Demultiplexer> inputs = new ArrayList<>();
        private Scheduler scheduler;
        private LdpSpeaker ldp;
        private boolean carrier;

        private End(int number) {
            this.number = number;
        }

        /** Forgets everything, without a word to the peer. */
        void boot() {
            scheduler = new Scheduler(() -> now, random.split());
            edge = new ProviderEdge(scheduler, random.split(), pseudowireEvents::add);
            L2tpControl l2tp = new L2tpControl(scheduler, random.split(), new Peers(), edge::hasSession);
            edge.signalWith(Setup.L2tp.class, l2tp);
            ldp = new LdpSpeaker(scheduler, new Peers());
            edge.signalWith(Setup.Ldp.class, ldp);
            ldp.configure(
                    new LdpConfig(routerId(), routerId(), Set.of(), Map.of(), 5000, 6000),
                    new LabLdpNetwork(routerId(), () -> peer().ldp, GroupLab.this::later));
            circuit = new Circuit(edge, new Wire(frame -> received.add(frame.getInt(14))), (on, _) -> {
                if (on != carrier) {
                    carrier = on;
                    carriers.add(on);
                }
            });
            circuit.setState(UP);
            group = new RedundancyGroup(edge, events::add);
            pseudowires.clear();
            tunnels.clear();
            inputs.clear();
            for (int i = 0; i < kinds.size(); i++) {
                int member = i;
                boolean mpls = kinds.get(i) == Kind.MPLS || kinds.get(i) == Kind.LDP;
                Transport transport = mpls ? new Transport.MplsUdp(6635, 6635) : new Transport.L2tpUdp(1701, 1701);
                inputs.add(mpls ? new MplsDemultiplexer(edge) : new L2tpDemultiplexer(edge, true, l2tp, () -> 1701));
                tunnels.add(new Tunnel(
                        new TunnelConfig("t" + i, address(i), peer().address(i), transport),
                        new Wire(packet -> send(member, packet)),
                        inputs.get(i),
                        Optional.empty()));
                pseudowires.add(new Pseudowire(edge));
            }
        }

        /** Makes the group, with every member. */
        void start() {
            group(IntStream.range(0, kinds.size()).toArray());
        }

        /** Gives the group these members, in this order of precedence, as a change of the engine does. */
        void group(int... members) {
            group.configure(
                    new GroupConfig(
                            "g",
                            mode,
                            revertDelay,
                            IntStream.range(0, members.length)
                                    .mapToObj(rank -> new GroupConfig.Member("m" + members[rank], rank))
                                    .toList()),
                    IntStream.of(members).mapToObj(pseudowires::get).toList());
            for (int i = 0; i < kinds.size(); i++) {
                int member = i;
                if (IntStream.of(members).anyMatch(present -> present == member)) {
                    configure(i, config(i));
                } else if (pseudowires.get(i).isConfigured()) {
                    pseudowires.get(i).delete();
                    pseudowires.set(i, new Pseudowire(edge));
                }
            }
            group.finishChange();
        }

        PseudowireConfig.Builder config(int member) {
            int inbound = 1000 * number + member;
            int outbound = 1000 * peer().number + member;
            Setup setup = switch (kinds.get(member)) {
                case MPLS -> new Setup.StaticMpls(inbound, outbound);
                case L2TP -> new Setup.L2tp();
                case LDP -> new Setup.Ldp(Optional.empty());
                case MUTE -> new Setup.StaticL2tp(inbound, outbound, "", "");
            };
            return PseudowireConfig.builder("m" + member, "t" + member, member + 1, setup)
                    .circuit(new CircuitConfig("ac", true, OptionalInt.empty()))
                    .statusRefresh(GroupConfig.STATUS_REFRESH_SECONDS)
                    .capabilities(new Capabilities(1, bfd ? 0x10 : 0))
                    .bfd(new BfdParameters(bfdMillis * 1000L, bfdMillis * 1000L, 3, false));
        }

        void configure(int member, PseudowireConfig.Builder config) {
            pseudowires.get(member).configure(config.build(), tunnels.get(member), circuit);
        }

        /** The active member's name, or "none". */
        String active() {
            return group.status().active().orElse("none");
        }

        /** Starts a switchover. The list gets its result: "done", or the refusal. */
        List<String> switchover(String to) {
            List<String> result = new ArrayList<>();
            group.switchover(
                    Optional.of(to).filter(name -> !name.isEmpty()), outcome -> result.add(outcome.orElse("done")));
            return result;
        }

        /** Each change of the active member, as "from to cause". */
        List<String> switches() {
            return events.stream()
                    .filter(GroupEvent.Switched.class::isInstance)
                    .map(event -> ((GroupEvent.Switched) event).switchover())
                    .map(move -> move.from().orElse("none") + " " + move.to().orElse("none") + " " + move.cause())
                    .toList();
        }

        /** Forgets what has been recorded. */
        void forget() {
            List.of(events, pseudowireEvents, received, carriers, statusSent, framesSentOn)
                    .forEach(List::clear);
            framesSent = 0;
        }

        void sendFrame() {
            circuit.receive(Unpooled.buffer()
                    .writeBytes(HexFormat.of().parseHex("02000000000102000000000288b5"))
                    .writeInt(2 * framesSent++ + number % 2)
                    .writeZero(42));
        }

        /** Takes a packet on a static MPLS member: what follows the label, in hex. */
        void receive(int member, String hex) {
            receive(
                    member,
                    HexFormat.of().parseHex("%05x1ff".formatted(1000 * number + member) + hex.replace(" ", "")));
        }

        private void receive(int member, byte[] packet) {
            IpAddress source = IpAddress.of(peer().address(member));
            inputs.get(member).receive(Unpooled.wrappedBuffer(packet), source.high(), source.low());
        }

        private void send(int member, ByteBuf packet) {
            byte[] bytes = ByteBufUtil.getBytes(packet);
            if (kinds.get(member) == Kind.MPLS && packet.getInt(4) == 0x10000027) {
                statusSent.add(member + " " + HexFormat.of().formatHex(bytes, 4, bytes.length));
            } else if (bytes.length > 60 && packet.getShort(bytes.length - 48) == (short) 0x88b5) {
                framesSentOn.add(member);
            }
            if (!cut[member] && random.nextDouble() >= loss) {
                later(() -> peer().receive(member, bytes));
            }
        }

        private InetAddress address(int member) {
            return kinds.get(member) == Kind.LDP ? routerId() : InetAddress.ofLiteral("10.0." + member + "." + number);
        }

        private InetAddress routerId() {
            return InetAddress.ofLiteral("10.1.0." + number);
        }

        End peer() {
            return number == 1 ? b : a;
        }
    }

    private static final class Wire implements Link {
        private final ByteBuf buffer = Unpooled.buffer();
        private final Consumer<ByteBuf> receiver;

        Wire(Consumer<ByteBuf> receiver) {
            this.receiver = receiver;
        }

        @Override
        public ByteBuf begin() {
            return buffer.clear();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {
            receiver.accept(buffer);
        }

        @Override
        public void sendFrame(Consumer<Discard> refused) {
            receiver.accept(buffer);
        }
    }
}
