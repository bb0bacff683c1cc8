package io.vccvd.dataplane.pw;

import static io.vccvd.dataplane.pw.ScriptedLcce.CALL;
import static io.vccvd.dataplane.pw.ScriptedLcce.INTRODUCTION;
import static io.vccvd.dataplane.pw.ScriptedLcce.LOSES;
import static io.vccvd.dataplane.pw.ScriptedLcce.SUBLAYER;
import static io.vccvd.dataplane.pw.ScriptedLcce.WINS;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an L2TPv3 peer of another make may send. */
class L2tpInterworkingTest {
    private static final int SCCRQ = 1;
    private static final int SCCRP = 2;
    private static final int SCCCN = 3;
    private static final int STOP_CCN = 4;
    private static final int HELLO = 6;
    private static final int ICRQ = 10;
    private static final int ICRP = 11;
    private static final int ICCN = 12;
    private static final int CDN = 14;
    private static final int SLI = 16;

    private static final String MACS = "020000000002020000000001";
    private static final String FRAME = MACS + "88b5" + "ab".repeat(46);

    private ScriptedLcce peer = new ScriptedLcce(ScriptedLcce.blue());

    private PseudowireStatus status() {
        return peer.pseudowire.status();
    }

    /** RFC 3931 §4.7.3: version 3's AVPs are optional, and those of version 2, one of them hidden, are mandatory. */
    @Test
    void aRequestThatCouldFallBackToVersion2IsAnsweredAsVersion3() {
        peer.say(
                "c802",
                SCCRQ,
                "800800000002 0100 800a00000003 00000003 800800000009 0007 c00a0000000b 01020304" + WINS
                        + "000a0000003d 00000007 00080000003e 0005");
        assertThat(peer.sent(SCCRP).hex()).matches("c803....00000007.*");
        peer.say(SCCCN, "");
        assertThat(peer.isConnected()).isTrue();

        peer.say("c802", HELLO, "");
        assertThat(peer.sent).as("only an SCCRQ may have that version").isEmpty();
    }

    @Test
    void aPeerThatHasOnlyVersion2IsNamed() {
        peer.say("c802", SCCRQ, "800800000002 0100 800800000009 0007" + WINS);
        assertThat(status().negotiation().detail()).endsWith("the peer speaks only L2TP version 2");
    }

    @ParameterizedTest
    @CsvSource({"40000, ''", "1701, ''", "40000, " + LOSES})
    void aPeerThatOnlyCallsIsConnectedAtOnce(int port, String tieBreaker) {
        peer.port = port;
        peer.say(SCCRQ, tieBreaker + INTRODUCTION);
        assertThat(peer.sent(SCCRP).port()).isEqualTo(port);
        peer.say(SCCCN, "");
        peer.say(ICRQ, CALL + (tieBreaker.isEmpty() ? "" : WINS));
        peer.say(ICCN, peer.session());
        assertThat(status().isUp()).isTrue();
        assertThat(peer.carry(FRAME)).hasSize(1);
        assertThat(peer.sent.getFirst().port()).isEqualTo(port);

        peer.time.advanceMillis(30_000);
        assertThat(peer.typesSent()).doesNotContain(SCCRQ);
    }

    @Test
    void aPeerThatLeadsButDoesNotCallIsCalled() {
        peer.say(SCCRQ, INTRODUCTION);
        peer.say(SCCCN, "");
        peer.time.advanceMillis(1100);
        assertThat(peer.typesSent()).containsExactly(ICRQ);
    }

    @ParameterizedTest
    @CsvSource({"true, 40000, ''", "true, 40000, " + LOSES, "false, 1701, " + LOSES})
    void anyOtherLoserGetsAStopCcn(boolean acknowledgesOurs, int port, String tieBreaker) {
        String ours = peer.sent(SCCRQ).id(61);
        if (acknowledgesOurs) {
            peer.send("c803000c" + ours + "00000001");
        }
        peer.port = port;
        peer.say(SCCRQ, tieBreaker + INTRODUCTION);
        assertThat(peer.typesSent()).doesNotContain(SCCRP);
        assertThat(peer.sent(STOP_CCN).hex()).matches("c803....0000000700000001.*000000010003.*");
        assertThat(peer.sent(STOP_CCN).port()).isEqualTo(port);

        peer.startOver();
        peer.connectionId = ours;
        peer.nr = 1;
        peer.say(SCCRP, INTRODUCTION.replace("00000007", "00000008"));
        assertThat(peer.isConnected()).isTrue();
    }

    @Test
    void aLoserThatNeverHearsOurRequestIsConnectedWhenItAsksAgain() {
        peer.say(SCCRQ, LOSES + INTRODUCTION);
        peer.time.advanceMillis(900);
        peer.startOver();
        peer.say(SCCRQ, LOSES + INTRODUCTION);
        peer.say(SCCCN, "");
        peer.time.advanceMillis(5000);
        assertThat(peer.isConnected()).isTrue();
        assertThat(peer.typesSent()).doesNotContain(STOP_CCN);
    }

    @Test
    void ifThePeerAnswersOurRequestAfterAllItsOwnIsStopped() {
        String ours = peer.sent(SCCRQ).id(61);
        peer.say(SCCRQ, INTRODUCTION);
        peer.startOver();
        peer.connectionId = ours;
        peer.nr = 1;
        peer.say(SCCRP, INTRODUCTION.replace("00000007", "00000008"));
        assertThat(peer.sent(STOP_CCN).hex()).matches("c803....00000007.*");
        assertThat(peer.sent(SCCCN).hex()).matches("c803....00000008.*");
        assertThat(peer.isConnected()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "sesame"})
    void aTieBetweenTwoOfOursLeavesOneConnectionAndNoDiscard(String secret) {
        VirtualTime time = new VirtualTime(1);
        ControlSettings control = new ControlSettings(
                Optional.of(secret).filter(text -> !text.isEmpty()), false, false, Duration.ofSeconds(10));
        TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2", new Transport.L2tpIp(), control);
        TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1", new Transport.L2tpIp(), control);
        Stream.of(a, b).forEach(end -> end.configure(PseudowireConfig.builder("blue", "t", 1, new Setup.L2tp())));
        for (int step = 0; step < 8000; step++) {
            time.advanceMillis(10);
            List<byte[]> crossing = List.copyOf(b.sent);
            b.sent.clear();
            a.carryTo(b);
            crossing.forEach(a::receive);
        }
        assertThat(List.of(a, b)).allSatisfy(end -> {
            assertThat(end.pseudowire.status().isUp()).isTrue();
            assertThat(end.discards()).isEmpty();
        });
    }

    @Test
    void aPeerThatRestartsWithTheSameConnectionIdIsAnswered() {
        peer.call("");
        peer.time.advanceMillis(2000);
        peer.startOver();
        String before = peer.sessionId;
        peer.call("");
        assertThat(peer.sessionId).isNotEqualTo(before);
        assertThat(status().isUp()).isTrue();
    }

    @Test
    void aPeerThatListsNoTypesIsCalled() {
        peer.say(SCCRQ, WINS + "800a0000003d 00000007");
        peer.say(SCCCN, "");
        assertThat(peer.typesSent()).containsExactly(ICRQ);
    }

    @Test
    void aPeerThatIgnoresOurCallAndCallsAgainIsAnswered() {
        peer.connect();
        peer.say(ICRQ, CALL);
        assertThat(peer.sent(CDN).hex()).contains("00000001000d");
        peer.say(ICRQ, CALL);
        peer.say(ICCN, peer.session());
        assertThat(status().isUp()).isTrue();
    }

    /** RFC 3931 §7.1. */
    @ParameterizedTest
    @CsvSource({"000a00000005 00000001, 2", "800a00000005 00000001, 4", "00070000000a 01, 2", "80070000000a 01, 4"})
    void anAvpOfTheWrongLengthInAnSccrqIsIgnoredOrStopsItByItsMBit(String avp, int answer) {
        peer.say(SCCRQ, INTRODUCTION + avp);
        assertThat(peer.sent(answer).hex()).matches("c803....0000000700000001.*");
    }

    @Test
    void anOptionalAvpOfTheWrongLengthInACallIsIgnored() {
        peer.call("000700000060 01");
        assertThat(status().isUp()).isTrue();
    }

    @Property(seed = "1", tries = 300)
    void aMessageIsAcknowledgedWhateverItsAvpsLengthsSay(@ForAll long seed) {
        Random random = new Random(seed);
        ScriptedLcce other = new ScriptedLcce(ScriptedLcce.blue());
        int type = List.of(SCCRQ, HELLO, ICRQ, ICCN, SLI, CDN).get(random.nextInt(6));
        if (type != SCCRQ) {
            other.call("");
        }
        byte[] avps = HexFormat.of().parseHex((type == SCCRQ ? INTRODUCTION + WINS : CALL + WINS).replace(" ", ""));
        int at = 0;
        for (int skip = random.nextInt(type == SCCRQ ? 3 : 6); skip > 0; skip--) {
            at += avps[at + 1];
        }
        avps[at] = (byte) (random.nextBoolean() ? 0x80 : 0);
        avps[at + 1] = (byte) random.nextInt(40);
        other.say(type, HexFormat.of().formatHex(avps));
        assertThat(other.sent).anyMatch(answer -> answer.hex().startsWith("%04x".formatted(other.ns), 20));
    }

    @Test
    void theMtuIsSentAsAnOptionalAvpAndThePeersIsShown() {
        peer.connect();
        assertThat(peer.sent(ICRQ).hex()).contains("00080000005b05dc");
        peer.say(ICRQ, CALL + WINS + "80080000005b 05dc");
        assertThat(peer.sent(ICRP).hex()).contains("00080000005b05dc");
        peer.say(ICCN, peer.session());
        assertThat(status().negotiation().remote().orElseThrow().mtu()).hasValue(1500);
    }

    @ParameterizedTest
    @ValueSource(ints = {ICRQ, ICRP})
    void anotherMtuIsRefusedAndBothAreShown(int type) {
        peer.connect();
        peer.say(type, (type == ICRQ ? CALL + WINS : peer.session()) + "00080000005b 2328");
        assertThat(peer.sent(CDN).hex()).contains("800a0000004000000009", "000000010017");
        assertThat(status().downReason()).contains(DownReason.MTU_MISMATCH);
        assertThat(status().negotiation().detail()).isEqualTo("MTU 1500 here, 9000 at the peer");
        assertThat(status().negotiation().remote().orElseThrow().mtu()).hasValue(9000);
    }

    @Test
    void aPeerThatRefusesOurMtuIsNamed() {
        peer.connect();
        peer.say(CDN, peer.session() + "800800000001 0017");
        assertThat(status().downReason()).contains(DownReason.MTU_MISMATCH);
    }

    /** RFC 5641 §2 and §3, and RFC 3931 §5.4.5. */
    @ParameterizedTest
    @CsvSource({
        "0041, 20, false, false",
        "0040, 26, false, false",
        "0044, 22, false, false",
        "0000, 06, false, true",
        "0008, 04, false, true",
        "0004, 02, true, true"
    })
    void theCircuitStatusIsShownAndObeyed(String bits, String faults, boolean sends, boolean receives) {
        peer.call(SUBLAYER);
        peer.say(SLI, peer.session() + "800800000047" + bits);
        assertThat(status().remoteFaults()).isEqualTo(new Faults(Integer.parseInt(faults, 16)));
        assertThat(peer.carry(FRAME)).hasSize(sends ? 1 : 0);
        peer.sendFrame("00000000", FRAME);
        assertThat(peer.toCustomer).hasSize(receives ? 1 : 0);
        assertThat(status().downReason())
                .isEqualTo(Optional.of(DownReason.REMOTE_STANDBY).filter(_ -> !receives));

        peer.say(SLI, peer.session() + "800800000047 0001");
        assertThat(peer.carry(FRAME)).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({
        "0000, 00000000 00000000 00000000",
        "0001, 40000000 00000000 40000001",
        "0002, 40000000 40000001 40000002"
    })
    void aPeerThatAsksForSequencingGetsItWithoutTheSetting(String level, String sublayers) {
        peer.call(SUBLAYER + "800800000046" + level);
        assertThat(Stream.of(FRAME, MACS + "810000640800" + "45".repeat(46), FRAME)
                        .map(frame -> peer.carry(frame).getFirst().substring(16, 24)))
                .containsExactly(sublayers.split(" "));

        Stream.of("40000005", "40000004").forEach(sublayer -> peer.sendFrame(sublayer, FRAME));
        assertThat(peer.toCustomer)
                .as("numbers that were not asked for are ignored")
                .hasSize(2);
    }

    @Test
    void sequencingMayBeAskedForInTheIccn() {
        peer.connect();
        peer.say(ICRQ, CALL + WINS + SUBLAYER);
        peer.say(ICCN, peer.session() + "800800000046 0002");
        assertThat(peer.carry(FRAME)).containsExactly("0003000000000009" + "40000000" + FRAME);
    }

    @Test
    void sequencingWithoutASublayerIsRefusedWithResult15() {
        peer.connect();
        peer.say(ICRQ, CALL + WINS + "800800000046 0002");
        assertThat(peer.sent(CDN).hex()).contains("00000001000f");
        assertThat(status().downReason()).contains(DownReason.INVALID_PARAMETERS);
    }

    @Test
    void withTheSettingThePeerIsAskedToNumberItsFramesAndLateOnesAreDropped() {
        peer = new ScriptedLcce(ScriptedLcce.blue().interworking(new Interworking(true, 8, false)));
        peer.connect();
        assertThat(peer.sent(ICRQ).hex()).contains("8008000000460002");
        peer.say(ICRP, peer.session());
        Stream.of("40000000", "40000002", "40000001", "00000001").forEach(sublayer -> peer.sendFrame(sublayer, FRAME));
        assertThat(peer.toCustomer).hasSize(3);
        assertThat(peer.pseudowire.counters().get(Discard.OUT_OF_ORDER)).isEqualTo(1);
    }

    /** The draft's 0x02 is reserved now, and its 0x04 is RFC 5885's BFD in UDP. */
    @ParameterizedTest
    @CsvSource({"0103, ICMP_PING", "0104, BFD_UDP"})
    void theBitsOfTheVccvDraftAreReadAsTheRfcsDefineThem(String masks, CvType selected) {
        peer.call(SUBLAYER + "000800000060" + masks);
        assertThat(status().selection().cvTypes()).containsExactly(selected);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aStaticSessionTakesItsIdFromASignalledOneWhichDrawsAnother(boolean established) {
        peer.connect();
        if (established) {
            peer.say(ICRP, peer.session());
        }
        String id = peer.sessionId;
        Pseudowire fixed = new Pseudowire(peer.edge);
        fixed.configure(
                PseudowireConfig.builder(
                                "red", "t", 200, new Setup.StaticL2tp(Integer.parseUnsignedInt(id, 16), 1, "", ""))
                        .build(),
                peer.tunnel,
                null);
        peer.say(HELLO, "");
        peer.say(HELLO, "");
        peer.say(ICRP, peer.session());
        assertThat(peer.sessionId).isNotEqualTo(id);
        peer.sendFrame("00000000", FRAME);
        peer.send("00030000" + id + "00000000" + FRAME);
        assertThat(peer.toCustomer).hasSize(1);
        assertThat(fixed.counters().get(Discard.NO_CIRCUIT)).isEqualTo(1);
    }
}
