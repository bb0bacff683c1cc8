package io.vccvd.dataplane.ldp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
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
import io.vccvd.dataplane.wire.Identifier;
import java.io.IOException;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** LDP's hellos, and the bytes of a session in either role, before and after its initialization. */
class LdpFuzzTest extends FuzzTarget {
    private static final int UNOPENED = 1;
    private static final int PASSIVE = 2;

    /** Without one of these, a step is a message's type and TLVs, and gets the headers that are due. */
    private static final int RAW = 1;

    private static final int HELLO = 2;
    private static final int ON_LINK = 4;

    private static final InetAddress PEER = InetAddress.ofLiteral("1.1.2.1");
    private static final String FEC = "0100000c 80800504 00000007 0000000a";
    private static final String FEC129 = "0100000d 81800509 0101aa 0201cc 0201bb";
    private static final String LABEL = "02000004 00000010";
    private static final String STATUS = "896a0004 00000000";
    private static final String MAPPING = "0400 01000014 8080050c 00000007 0000000a 010405dc 0c040332" + LABEL + STATUS;
    private static final String INITIALIZATION = "0200 0500000e 0001 001e 0000 0000 %s 0000";
    private static final String KEEPALIVE = "0201";

    @Override
    protected Stream<Script> seeds() {
        String hello = "0001001e 01010201 0000 01000014 00000001 04000004 002d%s 04010004 01010201";
        return Stream.of(
                seed(UNOPENED, INITIALIZATION.formatted("01010202"), KEEPALIVE, MAPPING),
                seed(UNOPENED | PASSIVE, INITIALIZATION.formatted("01010200"), KEEPALIVE, "0401" + FEC),
                seed(0, MAPPING, "0001 0300000a 00000028 00000000 0000 896a0004 00000001" + FEC, "0402" + FEC + LABEL),
                seed(0, "0400" + FEC129 + LABEL + "096b0008 010405dc 0c040332 096c0004 00000007", "0403" + FEC129),
                seed(
                        PASSIVE,
                        "0300 01010006 0001 01010201",
                        "0400 01000008 02000120 09090909" + LABEL,
                        "0402 01000001 01"),
                seed(0, "0403" + FEC + "02000004 000003e8 0300000a 00000025 00000000 0000", "0404" + FEC),
                Script.of(
                        0,
                        Step.hex(HELLO, hello.formatted("c000")),
                        Step.hex(HELLO | ON_LINK, hello.formatted("0000")),
                        Step.hex(RAW, "0001000e 01010201"),
                        Step.hex(RAW, "0000 02010004 00000063")));
    }

    private static Script seed(int variant, String... messages) {
        return new Script(
                variant, Stream.of(messages).map(hex -> Step.hex(0x20, hex)).toList());
    }

    @Override
    protected boolean play(Script script) throws LdpException {
        Router router = new Router(script.has(PASSIVE));
        router.meet();
        if (!script.has(UNOPENED)) {
            router.initialize();
        }
        for (Step step : script.steps()) {
            if (step.has(HELLO)) {
                router.speaker.receiveHello(
                        Unpooled.wrappedBuffer(step.bytes()),
                        PEER,
                        Optional.of("eth0").filter(_ -> step.has(ON_LINK)));
            } else if (step.has(RAW) || step.bytes().length < 2) {
                router.hear(Unpooled.wrappedBuffer(step.bytes()));
            } else {
                router.say(step);
            }
            router.time.advanceMillis(step.pauseMillis());
            PseudowireStatus status = router.blue.status();
            if (status.isUp()) {
                assertThat(router.open)
                        .as("a pseudowire is up only while its session is")
                        .isTrue();
                assertThat(status.outbound()).as("the label that we send on").isBetween(16L, 0xF_FFFFL);
            }
        }
        boolean survived = router.open;
        assertThat(CodecTest.readAll(router.written)).as("what we sent").noneMatch(Message::hasUnknownTlv);
        assertThat(router.written.isReadable()).as("we left half a PDU").isFalse();
        router.assertRecovers();
        return survived;
    }

    /** A speaker with two pseudowires, and its one connection. */
    private static final class Router implements LdpNetwork, LdpNetwork.Stream, Link {
        private final VirtualTime time = new VirtualTime(1);
        private final LdpSpeaker speaker = new LdpSpeaker(time.scheduler, new Peers());
        private final ByteBuf written = Unpooled.buffer();
        private final InetAddress self;
        private final boolean passive;
        private final Pseudowire blue;
        private Optional<Listener> listener = Optional.empty();
        private boolean open;

        Router(boolean passive) {
            this.passive = passive;
            self = InetAddress.ofLiteral(passive ? "1.1.2.0" : "1.1.2.2");
            ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
            edge.signalWith(Setup.Ldp.class, speaker);
            speaker.configure(new LdpConfig(self, self, Set.of(), Map.of(), 1000, 2000), this);
            speaker.setLink("eth0", Optional.of(new LdpSpeaker.Link(_ -> {}, Set.of(self))));
            Tunnel tunnel = new Tunnel(
                    new TunnelConfig("t", self, PEER, new Transport.MplsUdp(1, 1)),
                    this,
                    new MplsDemultiplexer(edge),
                    Optional.empty());
            blue = new Pseudowire(edge);
            blue.configure(pseudowire(10, Optional.empty()), tunnel, null);
            Identity.Fec129 names =
                    new Identity.Fec129(new Identifier(1, "aa"), new Identifier(2, "bb"), new Identifier(2, "cc"));
            new Pseudowire(edge).configure(pseudowire(11, Optional.of(names)), tunnel, null);
            time.advanceMillis(5);
        }

        private static PseudowireConfig pseudowire(int id, Optional<Identity.Fec129> names) {
            return PseudowireConfig.builder("pw" + id, "t", id, new Setup.Ldp(names))
                    .capabilities(new Capabilities(7, 3))
                    .build();
        }

        void meet() {
            speaker.receiveHello(new Hello(PEER, true, 45, PEER).encode(1), PEER, Optional.empty());
            if (passive) {
                open = true;
                speaker.accept(this, PEER);
            }
        }

        void initialize() {
            say(Step.hex(0, INITIALIZATION.formatted(HexFormat.of().formatHex(self.getAddress()))));
            say(Step.hex(0, KEEPALIVE));
            time.advanceMillis(5);
        }

        void say(Step message) {
            byte[] bytes = message.bytes();
            hear(Unpooled.buffer()
                    .writeShort(1)
                    .writeShort(bytes.length + 12)
                    .writeBytes(PEER.getAddress())
                    .writeShort(0)
                    .writeBytes(bytes, 0, 2)
                    .writeShort(bytes.length + 2)
                    .writeInt(99)
                    .writeBytes(bytes, 2, bytes.length - 2));
        }

        void hear(ByteBuf bytes) {
            listener.filter(_ -> open).ifPresent(session -> session.received(bytes));
        }

        void assertRecovers() {
            time.advanceMillis(130_000);
            assertThat(open).as("a silent neighbour keeps its session").isFalse();
            meet();
            initialize();
            say(Step.hex(0, MAPPING));
            time.advanceMillis(5);
            assertThat(blue.status().isUp())
                    .as("a sound neighbour brings the pseudowire up afterwards")
                    .isTrue();
        }

        @Override
        public void sendHello(InetAddress to, ByteBuf pdu) {}

        @Override
        public LdpNetwork.Stream connect(InetAddress to, Optional<String> password) throws IOException {
            if (!to.equals(PEER)) {
                throw new IOException("no route");
            }
            open = true;
            return this;
        }

        @Override
        public void requirePassword(InetAddress from, Optional<String> password) {}

        @Override
        public void listen(Listener next) {
            listener = Optional.of(next);
        }

        @Override
        public void write(ByteBuf bytes) {
            written.writeBytes(bytes);
        }

        @Override
        public void close() {
            open = false;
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
}
