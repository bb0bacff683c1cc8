package io.vccvd.dataplane.pw;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HexFormat;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** L2TPv3 control messages, before and after the handshake, with and without a secret. */
class L2tpControlFuzzTest extends FuzzTarget {
    private static final int SECRET = 1;
    private static final int UNCONNECTED = 2;

    /** The step is a whole packet. Otherwise it is AVPs, which get the header and the digest that are due. */
    private static final int RAW = 1;

    /** Stands for the session ID that the PE last assigned. */
    private static final String OURS = "5e5e5e5e";

    private static final String IDS = "800a0000003f00000009 800a00000040" + OURS;
    private static final String OFFER = "8008000000450001 0008000000600111 800a00000041c00c1e01 8008000000470003";
    private static final String CALL = "800a0000003f00000009 800a0000004000000000 8008000000440005"
            + "800a0000004200000064 800e000000050000000000000000" + OFFER;
    private static final String NONCE = "01020304";
    private static final String REQUEST = "800e000000050000000000000000 800a0000003d00000007 80080000003e0005"
            + "80080000000a0010 800a00000049" + NONCE;

    @Override
    protected Stream<Script> seeds() {
        return IntStream.of(0, SECRET)
                .boxed()
                .flatMap(secret -> Stream.of(
                        Script.of(secret | UNCONNECTED, message(1, REQUEST), message(3, ""), message(6, "")),
                        Script.of(secret, message(10, CALL), message(12, IDS), message(16, IDS + "8008000000470008")),
                        Script.of(secret, message(11, IDS + OFFER), message(14, IDS + "800c0000000100020003 6e6f")),
                        Script.of(secret, message(7, CALL + "800a0000002401020304 400c00000060a1a2a3a4a5a6")),
                        Script.of(secret, message(10, CALL + "80ff00000fff")),
                        Script.of(
                                secret,
                                Step.hex(RAW, "c803001e 00000000 00000000 8008000000000001 800a0000003d00000008"),
                                message(4, "8008000000010001 800a0000003d00000007"))));
    }

    private static Step message(int type, String avps) {
        return Step.hex(0x20, "800800000000%04x".formatted(type) + avps);
    }

    @Override
    protected boolean play(Script script) throws GeneralSecurityException {
        Peer peer = new Peer(script.has(SECRET));
        if (!script.has(UNCONNECTED)) {
            peer.say(message(1, REQUEST));
            peer.say(message(3, ""));
            assertThat(peer.isConnected()).isTrue();
        }
        // Whether the connection is still the one whose ID and sequence numbers the peer knows.
        boolean inStep = !script.has(UNCONNECTED);
        boolean acknowledged = false;
        for (Step step : script.steps()) {
            String hex = HexFormat.of().formatHex(step.bytes());
            if (step.has(RAW)) {
                Outcome outcome = Outcome.of(peer.pe, () -> peer.pe.receive(step.bytes()));
                assertThat(script.has(SECRET) && outcome.replies() > 0)
                        .as("answered without the secret")
                        .isFalse();
                inStep &= script.has(SECRET);
                acknowledged = false;
            } else {
                acknowledged = peer.say(step);
                boolean signable = !script.has(SECRET) || hex.matches("8008.{12,}");
                boolean ack = hex.isEmpty() || hex.matches(".{4}000000000014.*");
                // A digest of the script's own is checked, and an SCCRP's nonce replaces the one that was signed with.
                boolean ownDigest = hex.contains("0000003b") || hex.contains("00000049");
                assertThat(inStep && signable && !ack && !ownDigest && !acknowledged)
                        .as("a message with a sound header went unacknowledged")
                        .isFalse();
                if (inStep && hex.matches("800800000000000[7-9abcef].*|8008000000000010.*")) {
                    assertThat(peer.isConnected())
                            .as("a session's message costs at most its session")
                            .isTrue();
                }
            }
            peer.pause(step.pauseMillis());
            inStep &= peer.isConnected();
            assertThat(peer.pe.toCustomer).isEmpty();
        }
        peer.assertRecovers();
        return acknowledged;
    }

    /** The far end, as far as RFC 3931 §4.2 and §5.4.1 go. */
    private static final class Peer {
        private final VirtualTime time = new VirtualTime(1);
        private final boolean signs;
        private final TestEdge pe;
        private String connection = "00000000";
        private String session = OURS;
        private String theirNonce = "";
        private int ns;
        private int nr;

        Peer(boolean signs) {
            this.signs = signs;
            pe = edge("192.0.2.1", "192.0.2.2");
            time.advanceMillis(5);
            pe.sent.clear();
        }

        private TestEdge edge(String local, String remote) {
            ControlSettings settings =
                    new ControlSettings(Optional.of("sesame").filter(_ -> signs), false, true, Duration.ofSeconds(60));
            TestEdge edge = new TestEdge(time, local, remote, new Transport.L2tpUdp(1701, 1701), settings);
            edge.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.L2tp())
                    .capabilities(new Capabilities(1, 1))
                    .circuit(new CircuitConfig("ac", false, OptionalInt.empty())));
            return edge;
        }

        boolean isConnected() {
            return pe.peers.all().stream().anyMatch(Peers.Peer::up);
        }

        /** Says whether the message was acknowledged. */
        boolean say(Step step) throws GeneralSecurityException {
            String avps = HexFormat.of().formatHex(step.bytes()).replace(OURS, session);
            boolean signed = signs && avps.length() >= 16;
            String body =
                    signed ? avps.substring(0, 16) + "80170000003b00" + "00".repeat(16) + avps.substring(16) : avps;
            String packet = "c803%04x%s%04x%04x%s".formatted(12 + body.length() / 2, connection, ns, nr, body);
            if (signed) {
                String nonces = avps.startsWith("000000000001", 4) ? "" : NONCE + theirNonce;
                byte[] digest = hmac(hmac("sesame".getBytes(UTF_8), "02"), nonces + packet);
                packet = packet.substring(0, 54) + HexFormat.of().formatHex(digest) + packet.substring(86);
            }
            int before = ns;
            pe.receive(packet);
            pause(5);
            return ns > before;
        }

        void pause(int millis) {
            time.advanceMillis(millis);
            while (!pe.sent.isEmpty()) {
                hear(Unpooled.wrappedBuffer(pe.sent.remove()));
            }
        }

        private void hear(ByteBuf packet) {
            if (packet.getByte(0) >= 0) {
                return;
            }
            assertThat(packet.getUnsignedShort(2))
                    .as("the length of our message")
                    .isEqualTo(packet.readableBytes());
            boolean toUs = packet.getInt(4) == 7;
            if (toUs) {
                ns = packet.getUnsignedShort(10);
                boolean ack = packet.readableBytes() == 12 || packet.getShort(18) == 20;
                nr += !ack && packet.getUnsignedShort(8) == nr ? 1 : 0;
            }
            for (packet.skipBytes(12); packet.isReadable(); ) {
                int length = packet.readUnsignedShort() & 0x3FF;
                assertThat(length).as("the length of our AVP").isBetween(6, packet.readableBytes() + 2);
                int type = packet.readInt();
                String value = ByteBufUtil.hexDump(packet.readSlice(length - 6));
                connection = toUs && type == 61 ? value : connection;
                session = toUs && type == 63 ? value : session;
                theirNonce = toUs && type == 73 ? value : theirNonce;
            }
        }

        void assertRecovers() {
            TestEdge restarted = edge("192.0.2.2", "192.0.2.1");
            for (int round = 0; round < 800 && !restarted.pseudowire.status().isUp(); round++) {
                time.advanceMillis(250);
                restarted.carryTo(pe);
                pe.carryTo(restarted);
            }
            assertThat(restarted.pseudowire.status().isUp())
                    .as("a sound peer gets its session afterwards")
                    .isTrue();
        }

        private static byte[] hmac(byte[] key, String hex) throws GeneralSecurityException {
            Mac mac = Mac.getInstance("HmacMD5");
            mac.init(new SecretKeySpec(key, "HmacMD5"));
            return mac.doFinal(HexFormat.of().parseHex(hex));
        }
    }
}
