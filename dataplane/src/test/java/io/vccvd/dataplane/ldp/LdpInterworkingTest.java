package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.ScriptedNeighbour.blue;
import static io.vccvd.dataplane.ldp.ScriptedNeighbour.fec;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Interworking;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What an LDP peer of another make may send. */
class LdpInterworkingTest {
    private static final String WITH_CW = "8005";
    private static final String WITHOUT_CW = "0005";
    private static final String WRONG_C_BIT = "0300000a 00000025 00000000 0000";
    private static final String MACS = "020000000002020000000001";
    private static final String BODY = "88b5" + "ab".repeat(46);

    private final ScriptedNeighbour peer = new ScriptedNeighbour();

    private PseudowireStatus status() {
        return peer.pseudowire.status();
    }

    /** Each message that the PE has sent, as its type in hex, its C-bit and any status code. */
    private List<String> sent() throws LdpException {
        return peer.take().stream().map(LdpInterworkingTest::summary).toList();
    }

    private static String summary(Message message) {
        String hex = ByteBufUtil.hexDump(message.encode());
        return "%x C=%s%s"
                .formatted(
                        message.type(),
                        hex.charAt(26) == '8' ? 1 : 0,
                        hex.replaceFirst(".*0300000a000000(..).*|.+", " $1").stripTrailing());
    }

    /** RFC 4448 §4.3. VLAN 0 stands for the whole interface. */
    @ParameterizedTest
    @CsvSource({
        "4, 10, 00c8, 8100b00a, 8100b0c8",
        "4, 0, 00c8, '', 810000c8",
        "4, 0, 00c8, 8100000a, 810000c88100000a",
        "4, 10, 0000, 8100000a, 8100000a",
        "5, 0, 00c8, 8100000a, 8100000a"
    })
    void framesOfATaggedPseudowireLeaveWithTheRequestedVlan(
            int type, int vlan, String requested, String in, String out) {
        peer.configure(blue().pwType(type)
                .circuit(new CircuitConfig("ac", false, vlan == 0 ? OptionalInt.empty() : OptionalInt.of(vlan))));
        peer.map("800" + type, "0604" + requested);
        assertThat(peer.carry(MACS + in + BODY)).containsExactly("000101ff00000000" + MACS + out + BODY);
    }

    @Test
    void aRequestedVlanThatCannotBeKeepsThePseudowireDown() {
        peer.configure(blue().pwType(4));
        peer.map("8004", "06041001");
        assertThat(peer.carry(MACS + BODY)).isEmpty();
        assertThat(status().negotiation().detail()).contains("VLAN ID 4097");
    }

    @ParameterizedTest
    @CsvSource({"false, 0a, ", "true, 0a, BFD_UDP_STATUS", "true, 2a, BFD_ACH_STATUS", "true, 2e, BFD_UDP"})
    void aStatusTypeIsSelectedOnlyOnRequestAndWhereNoOtherIsCommon(boolean allowed, String cvTypes, CvType selected) {
        peer.configure(blue().capabilities(new Capabilities(3, 0x3e)));
        peer.map(WITH_CW, "0c0403" + cvTypes);
        peer.configure(
                blue().capabilities(new Capabilities(3, 0x3e)).interworking(new Interworking(false, 8, allowed)));
        assertThat(status().selection().bfd()).isEqualTo(Optional.ofNullable(selected));
    }

    @Test
    void standbyIsObeyedAndNotEchoed() throws LdpException {
        peer.configure(blue());
        peer.map(WITH_CW, "");
        peer.take();
        notifyStatus(0x20);
        assertThat(peer.carry(MACS + BODY)).isEmpty();
        assertThat(status().downReason()).contains(DownReason.REMOTE_STANDBY);
        notifyStatus(0x28);
        assertThat(status().downReason()).as("a fault comes first").contains(DownReason.REMOTE_FAULT);
        notifyStatus(0x40);
        assertThat(peer.carry(MACS + BODY)).hasSize(1);
        assertThat(sent()).isEmpty();
    }

    private void notifyStatus(int bits) {
        peer.say(
                Message.NOTIFICATION,
                "0300000a 00000028 00000000 0000 896a0004 %08x".formatted(bits) + fec(WITH_CW, ""));
    }

    /** RFC 7708 §6. */
    @ParameterizedTest
    @CsvSource({WITH_CW + ", 09", WITHOUT_CW + ", 09", WITH_CW + ", 0a"})
    void type4WithType1OrAControlWordIsReleasedAsAVccvTypeError(String bitAndType, String ccTypes) throws LdpException {
        peer.configure(blue());
        peer.take();
        peer.map(bitAndType, "0c04" + ccTypes + "02");
        assertThat(peer.take())
                .singleElement()
                .extracting(message -> ByteBufUtil.hexDump(message.encode()))
                .asString()
                .startsWith("0403")
                .endsWith((fec(bitAndType, "") + "02000004 00000010 0300000a 00000035 00000000 0000").replace(" ", ""));
        assertThat(status().downReason()).contains(DownReason.INVALID_PARAMETERS);
        assertThat(status().negotiation().detail()).startsWith("VCCV type error");

        peer.map(WITH_CW, "0c040102");
        assertThat(status().isUp()).isTrue();
    }

    /** RFC 8077 §7.2, against a peer that follows it. */
    @ParameterizedTest
    @CsvSource({
        "true, true, true, 400 C=1",
        "true, true, false, 400 C=1",
        "true, false, true, 400 C=0",
        "true, false, false, 400 C=1;402 C=1 25;400 C=0",
        "false, true, true, 400 C=0",
        "false, true, false, 400 C=0",
        "false, false, true, 400 C=0",
        "false, false, false, 400 C=0"
    })
    void theCBitIsSettledInEitherOrderOfArrival(boolean ours, boolean theirs, boolean theirsFirst, String messages)
            throws LdpException {
        if (!theirsFirst) {
            peer.configure(blue().controlWord(ours));
        }
        peer.map(theirs ? WITH_CW : WITHOUT_CW, "");
        peer.configure(blue().controlWord(ours));
        if (theirs && !ours) {
            assertThat(status().downReason()).contains(DownReason.CONTROL_WORD_MISMATCH);
            peer.say(Message.WITHDRAW, fec(WITH_CW, "") + "02000004 00000010" + WRONG_C_BIT);
            peer.map(WITHOUT_CW, "");
        }
        peer.time.advanceMillis(10_000);
        assertThat(sent()).containsExactly(messages.split(";"));
        assertThat(peer.carry(MACS + BODY))
                .containsExactly("000101ff" + (ours && theirs ? "00000000" : "") + MACS + BODY);
    }

    @Test
    void aPeerThatAwaitsAnAnswerToItsWrongCBitGetsOneAfterThreeSeconds() throws LdpException {
        peer.map(WITH_CW, "");
        peer.configure(blue().controlWord(false));
        peer.say(Message.WITHDRAW, fec(WITH_CW, "") + "02000004 00000010" + WRONG_C_BIT);
        peer.time.advanceMillis(2900);
        assertThat(sent()).containsExactly("400 C=0");
        peer.time.advanceMillis(200);
        assertThat(sent()).containsExactly("403 C=1");
    }

    @Test
    void anAnswerToOurLabelRequestThatNamesOnlyTheRequestIsUnderstood() throws LdpException {
        peer.configure(blue());
        peer.map(WITHOUT_CW, "");
        peer.configure(blue().controlWord(false));
        peer.say(Message.RELEASE, fec(WITHOUT_CW, "") + "02000004 000003ea");
        int request = peer.take().getLast().id();
        String answer = "01000008 80000500 00000000 02000004 00000011 06000004 %08x";
        peer.say(Message.MAPPING, answer.formatted(request + 1));
        assertThat(status().isUp()).isFalse();
        peer.say(Message.MAPPING, answer.formatted(request));
        assertThat(peer.carry(MACS + BODY)).containsExactly("000111ff" + MACS + BODY);
    }

    /** The RFC says not to answer. FRR answers with the label, and freeRtr without. */
    @ParameterizedTest
    @ValueSource(strings = {"", "02000004 000003e9", WRONG_C_BIT})
    void aReleaseThatAnswersWrongCBitIsNoRefusalOfTheNextLabel(String rest) {
        peer.configure(blue());
        peer.map(WITHOUT_CW, "");
        peer.say(Message.RELEASE, fec(WITH_CW, "") + rest);
        assertThat(status().isUp()).isTrue();

        peer.say(Message.RELEASE, fec(WITHOUT_CW, ""));
        assertThat(status().negotiation().detail()).isEqualTo("the peer released our label");
    }

    @ParameterizedTest
    @CsvSource({"0, 0300000a 00000035 00000000 0000, ': vccv type error'", "31000, '', ''"})
    void aReleaseThatComplainsOrComesMuchLaterIsARefusal(int millis, String rest, String why) {
        peer.configure(blue());
        peer.map(WITHOUT_CW, "");
        peer.time.advanceMillis(millis);
        peer.say(Message.RELEASE, fec(WITHOUT_CW, "") + rest);
        assertThat(status().negotiation().detail()).isEqualTo("the peer released our label" + why);
    }

    @Test
    void twoWithdrawalsMayEachBeAnsweredWithoutALabel() {
        peer.configure(blue());
        peer.map(WITH_CW, "");
        for (int i = 0; i < 2; i++) {
            peer.pseudowire.reset();
            peer.time.advanceMillis(5);
        }
        peer.say(Message.RELEASE, fec(WITH_CW, ""));
        peer.say(Message.RELEASE, fec(WITH_CW, ""));
        assertThat(status().isUp()).isTrue();
    }

    @Test
    void aPeerThatWillNotGiveItsControlWordUpIsNamedWithTheCure() throws LdpException {
        peer.configure(blue().controlWord(false));
        peer.map(WITH_CW, "");
        assertThat(status().negotiation().detail()).doesNotContain("insists");
        peer.time.advanceMillis(10_000);
        assertThat(status().downReason()).contains(DownReason.CONTROL_WORD_MISMATCH);
        assertThat(status().negotiation().detail())
                .contains("the peer insists on a control word", "set control-word to true");
        assertThat(sent()).containsExactly("400 C=0");

        peer.configure(blue());
        peer.say(Message.RELEASE, fec(WITHOUT_CW, ""));
        peer.map(WITH_CW, "");
        assertThat(status().isUp()).isTrue();
    }

    @Test
    void aPeerThatTurnsItsControlWordOnWithoutAskingAgainIsFollowed() {
        peer.map(WITHOUT_CW, "");
        peer.configure(blue());
        peer.say(Message.WITHDRAW, fec(WITHOUT_CW, ""));
        peer.map(WITH_CW, "");
        peer.time.advanceMillis(3100);
        peer.say(Message.RELEASE, fec(WITHOUT_CW, ""));
        assertThat(peer.carry(MACS + BODY)).containsExactly("000101ff00000000" + MACS + BODY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0000", "00000302", "fd09aa", "17040000 0a040004 0902"})
    void paddingAndParametersThatAreNotKnownCostNothing(String parameters) {
        peer.configure(blue());
        peer.map(WITH_CW, parameters);
        assertThat(peer.network.closed).isFalse();
        assertThat(status().isUp()).isTrue();
    }

    @Test
    void thePeersDescriptionIsKeptAsPlainText() {
        peer.configure(blue());
        peer.map(WITH_CW, "030c 5a c3bc 3c 1b 0a ff 31 0000");
        assertThat(status().negotiation().remote().orElseThrow().description()).isEqualTo("Zü<???1");
    }

    /** RFC 4762 §6.2: a router whose end is a VPLS asks that MAC addresses be forgotten. None is learned here. */
    @ParameterizedTest
    @ValueSource(strings = {"", "01010002 0001"})
    void aMacWithdrawalIsTakenInSilence(String addressList) throws LdpException {
        peer.say(Message.ADDRESS_WITHDRAW, addressList + fec(WITH_CW, "") + "84040000");
        assertThat(peer.take()).isEmpty();
    }
}
