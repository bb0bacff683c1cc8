package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.ScriptedNetwork.bytes;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.LdpNeighbours;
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
import io.vccvd.dataplane.pw.TunnelPath;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** A speaker with both families in virtual time. The test writes its neighbours' bytes, and reads its own. */
final class LdpBench implements Link {
    static final InetAddress SELF = ScriptedNetwork.SELF;
    static final InetAddress PEER = ScriptedNetwork.PEER;
    static final InetAddress SELF6 = InetAddress.ofLiteral("2001:db8::2");
    static final InetAddress PEER6 = InetAddress.ofLiteral("2001:db8::1");
    static final InetAddress LINK_LOCAL = InetAddress.ofLiteral("fe80::1");

    /** RFC 7552 figure 5. */
    static final String PREFERS_IPV6 = "87010004 60000000";

    static final String PREFERS_IPV4 = "87010004 40000000";

    /** One TCP connection. */
    final class Connection implements LdpNetwork.Stream {
        final InetAddress to;
        final ByteBuf written = Unpooled.buffer();
        String lsrId = hex(PEER);
        boolean closed;
        boolean oneHop;
        private LdpNetwork.Listener listener;

        Connection(InetAddress to) {
            this.to = to;
        }

        @Override
        public void listen(LdpNetwork.Listener next) {
            listener = next;
        }

        @Override
        public void write(ByteBuf bytes) {
            written.writeBytes(bytes);
        }

        @Override
        public void requireOneHop(boolean required) {
            oneHop = required;
        }

        @Override
        public void close() {
            closed = true;
        }

        boolean isRead() {
            return listener != null;
        }

        Connection say(int type, String tlvs) {
            if (!closed) {
                listener.received(bytes(ScriptedNetwork.pdu(type, tlvs).replaceFirst("01010201", lsrId)));
            }
            time.advanceMillis(5);
            return this;
        }

        /** The neighbour's side of the initialization, with these optional TLVs. */
        Connection open(String tlvs) {
            return say(Message.INITIALIZATION, "0500000e 0001 00b4 0000 0000 01010202 0000" + tlvs)
                    .say(Message.KEEPALIVE, "");
        }

        /** Gives a pseudowire a label: Ethernet, with a control word and a clear status. */
        Connection map(int pwId, int label) {
            return say(Message.MAPPING, pwFec(pwId) + label(label) + "896a0004 00000000");
        }

        void breakOff() {
            listener.closed("reset");
            time.advanceMillis(5);
        }

        /** What the speaker has sent since the last call, each message as its type and its TLVs in hex. */
        List<String> take() {
            try {
                return CodecTest.readAll(written.readSlice(written.readableBytes())).stream()
                        .map(message -> "%04x".formatted(message.type())
                                + ByteBufUtil.hexDump(message.encode().skipBytes(8)))
                        .toList();
            } catch (LdpException e) {
                throw new AssertionError(e);
            }
        }
    }

    private final class Sockets implements LdpNetwork {
        @Override
        public void sendHello(InetAddress to, ByteBuf pdu) {
            hellos.put(Family.text(to), tlvsOf(pdu));
        }

        @Override
        public Connection connect(InetAddress to, Optional<String> password) {
            connections.add(new Connection(to));
            return connections.getLast();
        }

        @Override
        public void requirePassword(InetAddress from, Optional<String> password) {
            passwords.compute(from, (_, _) -> password.orElse(null));
        }
    }

    final VirtualTime time = new VirtualTime(1);
    final Peers peers = new Peers();
    final List<Discard> discards = new ArrayList<>();
    final LdpSpeaker speaker = new LdpSpeaker(time.scheduler, peers, (reason, _, _, _, _, _) -> discards.add(reason));
    /** The TLVs of the last hello to each address, and on each interface. */
    final Map<String, String> hellos = new HashMap<>();

    final Map<InetAddress, String> passwords = new HashMap<>();
    /** Those that the speaker has opened. */
    final List<Connection> connections = new ArrayList<>();

    final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
    private final Map<InetAddress, LdpNetwork> sockets = new HashMap<>();

    LdpBench(LdpSettings settings) {
        edge.signalWith(Setup.Ldp.class, speaker);
        apply(settings);
    }

    static LdpConfig base(Map<InetAddress, String> passwords, int firstLabel, int lastLabel) {
        return new LdpConfig(SELF, SELF, Set.of("a", "b"), passwords, firstLabel, lastLabel);
    }

    static LdpSettings ipv4() {
        return LdpSettings.of(base(Map.of(), 1000, 2000));
    }

    static LdpSettings ipv6(LdpSettings.Mode mode) {
        return new LdpSettings(
                ipv4().base(),
                Optional.of(new LdpSettings.Ipv6(SELF6, Set.of("a", "b"), mode, true)),
                Optional.empty(),
                Set.of());
    }

    static LdpSettings helping(LdpSettings settings, int livenessSeconds, int recoverySeconds) {
        return new LdpSettings(
                settings.base(),
                settings.ipv6(),
                Optional.of(new LdpSettings.GracefulRestart(
                        Duration.ofSeconds(livenessSeconds), Duration.ofSeconds(recoverySeconds))),
                settings.targetedPeers());
    }

    static LdpSettings with(LdpSettings settings, LdpConfig base) {
        return new LdpSettings(base, settings.ipv6(), settings.gracefulRestart(), settings.targetedPeers());
    }

    static String hex(InetAddress address) {
        return HexFormat.of().formatHex(address.getAddress());
    }

    /** Hex without the spaces that make it readable. */
    static String packed(String hex) {
        return hex.replace(" ", "");
    }

    static String pwFec(int pwId) {
        return "0100000c 80800504 00000000 %08x".formatted(pwId);
    }

    static String hostFec(InetAddress host) {
        return (Family.of(host) == Family.IPV4 ? "01000008 02000120" : "01000014 02000280") + hex(host);
    }

    static String label(int label) {
        return "02000004 %08x".formatted(label);
    }

    static String addressList(InetAddress address) {
        return (Family.of(address) == Family.IPV4 ? "01010006 0001" : "01010012 0002") + hex(address);
    }

    /** The FT Session TLV with the L flag, and its times in seconds. */
    static String restarts(int reconnect, int recovery) {
        return "8503000c 0001 0000 %08x %08x".formatted(reconnect * 1000, recovery * 1000);
    }

    static String notification(int status) {
        return "00010300000a%08x".formatted(status);
    }

    static String transport(InetAddress address) {
        return (Family.of(address) == Family.IPV4 ? "04010004" : "04030010") + hex(address);
    }

    private static String tlvsOf(ByteBuf pdu) {
        return ByteBufUtil.hexDump(pdu.skipBytes(18));
    }

    void apply(LdpSettings settings) {
        Function<InetAddress, LdpNetwork> networks = own -> sockets.computeIfAbsent(own, _ -> new Sockets());
        speaker.apply(settings, networks);
        time.advanceMillis(5);
    }

    /** Brings an interface up for both families. */
    void link(String name) {
        speaker.setLink(name, Optional.of(new LdpSpeaker.Link(pdu -> hellos.put(name, tlvsOf(pdu)), Set.of(SELF))));
        speaker.setIpv6Link(
                name,
                Optional.of(new LdpSpeaker.Link(
                        pdu -> hellos.put(name + "6", tlvsOf(pdu)), Set.of(InetAddress.ofLiteral("fe80::2")))));
        time.advanceMillis(5);
    }

    void targetedHello(InetAddress from, String tlvs) {
        hello(PEER, from, Optional.empty(), transport(from) + tlvs, 64);
    }

    void linkHello(String link, InetAddress transport, String tlvs) {
        InetAddress from = Family.of(transport) == Family.IPV4 ? transport : LINK_LOCAL;
        hello(PEER, from, Optional.of(link), transport(transport) + tlvs, 255);
    }

    void hello(InetAddress lsrId, InetAddress from, Optional<String> link, String tlvs, int hopLimit) {
        String pdu =
                ScriptedNetwork.pdu(Message.HELLO, (link.isEmpty() ? "04000004 002dc000" : "04000004 000f0000") + tlvs);
        speaker.receiveHello(bytes(pdu.replaceFirst("01010201", hex(lsrId))), from, link, hopLimit);
        time.advanceMillis(5);
    }

    /** Lets seconds pass, and has the neighbour do something in each. */
    void pass(int seconds, Runnable each) {
        for (int second = 0; second < seconds; second++) {
            long end = time.scheduler.now() + 1_000_000_000L;
            each.run();
            time.advanceMillis((end - time.scheduler.now()) / 1_000_000);
        }
    }

    Connection session() {
        return connections.getLast();
    }

    Connection incoming(InetAddress from) {
        Connection connection = new Connection(from);
        speaker.accept(connection, from);
        return connection;
    }

    LdpNeighbours.Neighbour neighbour() {
        return peers.ldp().all().getFirst();
    }

    Pseudowire pseudowire(int pwId, InetAddress to) {
        return pseudowire(PseudowireConfig.builder("pw" + pwId, "t", pwId, new Setup.Ldp(Optional.empty())), to);
    }

    Pseudowire pseudowire(PseudowireConfig.Builder config, InetAddress to) {
        Pseudowire pseudowire = new Pseudowire(edge);
        pseudowire.configure(config.build(), tunnel(to, new Transport.MplsUdp(1, 1)), null);
        time.advanceMillis(5);
        return pseudowire;
    }

    /** A tunnel on Ethernet that takes its label from a next hop. */
    Tunnel tunnelVia(String link, InetAddress nextHop, InetAddress to) {
        Tunnel tunnel = tunnel(
                to,
                new Transport.MplsEthernet(
                        link, Optional.of(nextHop), OptionalLong.empty(), List.of(), OptionalInt.empty()));
        tunnel.setPath(new TunnelPath(Optional.of(link), Optional.of(nextHop), Optional.empty()), true);
        speaker.follow(tunnel);
        return tunnel;
    }

    private Tunnel tunnel(InetAddress to, Transport transport) {
        return new Tunnel(
                new TunnelConfig("t", Family.of(to) == Family.IPV4 ? SELF : SELF6, to, transport),
                this,
                new MplsDemultiplexer(edge),
                Optional.empty());
    }

    @Override
    public ByteBuf begin() {
        return Unpooled.buffer();
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {}

    @Override
    public void sendFrame(Consumer<Discard> refused) {}
}
