package io.vccvd.dataplane.ldp;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.PseudowireSwitch;
import io.vccvd.dataplane.service.SwitchConfig;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A switching PE between the PW IDs 10 and 11 of one neighbour, whose bytes the test writes from RFC 6073's figures. */
class SwitchingPeTest {
    private static final String LABEL = "02000004 00000010";
    private static final String STATUS = "896a0004 00000000";

    private final VirtualTime time = new VirtualTime(1);
    private final ScriptedNetwork network = new ScriptedNetwork();
    private final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
    private final LdpSpeaker speaker = new LdpSpeaker(time.scheduler, new Peers());
    private final Pseudowire a = new Pseudowire(edge);
    private final Pseudowire z = new Pseudowire(edge);
    private final Tunnel tunnel = new Tunnel(
            new TunnelConfig("t", ScriptedNetwork.SELF, ScriptedNetwork.PEER, new Transport.MplsUdp(1, 1)),
            new ScriptedNeighbour(),
            new MplsDemultiplexer(edge),
            Optional.empty());

    SwitchingPeTest() throws LdpException {
        edge.signalWith(Setup.Ldp.class, speaker);
        speaker.configure(
                new LdpConfig(ScriptedNetwork.SELF, ScriptedNetwork.SELF, Set.of(), Map.of(), 1000, 2000), network);
        PseudowireSwitch joint = new PseudowireSwitch(edge);
        joint.configure(new SwitchConfig("s", "a", "z"), List.of(a, z));
        a.configure(segment("a", 10).build(), tunnel, null);
        z.configure(segment("z", 11).build(), tunnel, null);
        joint.finishChange();
        ScriptedNetwork.hello(speaker);
        say(Message.INITIALIZATION, "0500000e 0001 00b4 0000 0000 01010202 0000");
        say(Message.KEEPALIVE, "");
    }

    private static PseudowireConfig.Builder segment(String name, int pwId) {
        return PseudowireConfig.builder(name, "t", pwId, new Setup.Ldp(Optional.empty()))
                .capabilities(new Capabilities(7, 3));
    }

    /** Returns the messages that the PE sends in answer, each as its type and its TLVs in hex. */
    private List<String> say(int type, String tlvs) throws LdpException {
        network.written.clear();
        network.deliver(ScriptedNetwork.pdu(type, tlvs));
        time.advanceMillis(5);
        return CodecTest.readAll(Unpooled.copiedBuffer(network.written)).stream()
                .map(message -> ByteBufUtil.hexDump(message.encode()))
                .map(hex -> hex.substring(0, 4) + hex.substring(16))
                .toList();
    }

    private List<String> map(String parameters, String more) throws LdpException {
        return say(Message.MAPPING, ScriptedNeighbour.fec("8005", parameters) + LABEL + more);
    }

    @Test
    void parametersAndTlvsThatMeanNothingHereArePassedOnUnchanged() throws LdpException {
        String others = "1704c000 03046869 7f03aa";
        String earlier = "896d000a 030409090909 8002beef";

        assertThat(map("010423ee 0c040712" + others, STATUS + earlier))
                .containsExactly(("0400 0100001f 80800517 00000000 0000000b 010423ee 0c040512" + others
                                + "02000004 000003e8 896a0004 00000001" + earlier
                                + "896d0012 01040000000a 030401010202 040401010201")
                        .replace(" ", ""));
    }

    @Test
    void newParametersFromTheFarEndAreAdvertisedAfresh() throws LdpException {
        map("010405dc", STATUS);

        List<String> answer = map("010405dc 060400c8", STATUS);

        assertThat(answer).map(hex -> hex.substring(0, 4)).containsExactly("0402", "0400");
        assertThat(answer.getLast()).contains("010405dc060400c8");
    }

    @Test
    void aLabelThatWasRefusedIsOfferedAgainOnlyWithOtherParameters() throws LdpException {
        map("010423ee", STATUS);
        say(Message.RELEASE, "0100000c 80800504 00000000 0000000b 02000004 000003e8 0300000a 0000002a 00000000 0000");

        assertThat(map("010423ee", STATUS)).isEmpty();
        assertThat(map("010405dc", STATUS)).singleElement().asString().startsWith("0400");
    }

    @Test
    void aMappingThatHasCrossedThisNodeIsReleasedAsALoop() throws LdpException {
        assertThat(map("010405dc", STATUS + "896d0006 030401010202 896d0006 030401010201"))
                .singleElement()
                .asString()
                .startsWith("0403")
                .contains("0300000a0000003a");
        assertThat(a.status().downReason()).contains(DownReason.INVALID_PARAMETERS);
        assertThat(a.status().negotiation().detail()).startsWith("switching loop");
    }

    @Test
    void aPathOverTheLimitIsReleased() throws LdpException {
        assertThat(map("010405dc", STATUS + "896d0006 030409090909".repeat(103)))
                .singleElement()
                .asString()
                .startsWith("0403");
        assertThat(map("010405dc", STATUS + "896d0006 030409090909".repeat(102)))
                .singleElement()
                .asString()
                .startsWith("0400");
    }

    @Test
    void aPeerThatSignalsNoStatusLosesItsLabelWhileTheFarSideIsDown() throws LdpException {
        map("010405dc", "");
        say(
                Message.MAPPING,
                ScriptedNeighbour.fec("8005", "010405dc").replace("0000000a", "0000000b") + LABEL + STATUS);
        assertThat(a.status().isUp()).isTrue();

        say(
                Message.NOTIFICATION,
                "0300000a 00000028 00000000 0000 896a0004 00000002 0100000c 80800504 00000000 0000000b");

        assertThat(a.status().inbound()).isZero();
        assertThat(a.status().negotiation().detail()).contains("withdrawn while the far side is down");
    }

    /** The peer of a signals no status, and that of z does. Both advertise these parameters. */
    private void join(String parameters) throws LdpException {
        map(parameters, "");
        say(
                Message.MAPPING,
                ScriptedNeighbour.fec("8005", parameters).replace("0000000a", "0000000b") + LABEL + STATUS);
        assertThat(a.status().isUp()).isTrue();
    }

    private List<String> farSideSignals(int status) throws LdpException {
        return say(
                Message.NOTIFICATION,
                "0300000a 00000028 00000000 0000 896a0004 %08x 0100000c 80800504 00000000 0000000b".formatted(status));
    }

    /** Lets time pass with the session alive, and returns for how many of the seconds a's peer had a label. */
    private int secondsWithLabel(int seconds) throws LdpException {
        int count = 0;
        for (int second = 0; second < seconds; second++) {
            ScriptedNetwork.hello(speaker);
            say(Message.KEEPALIVE, "");
            time.advanceMillis(995);
            count += a.status().inbound() == 0 ? 0 : 1;
        }
        return count;
    }

    @ParameterizedTest
    @ValueSource(ints = {0x01, 0x08, 0x10})
    void aSignalledNetworkFaultWithdrawsTheLabelAndIsNotEchoed(int fault) throws LdpException {
        join("010405dc");
        // An echo of "not forwarding" would make two switching PEs wait for each other.
        assertThat(farSideSignals(fault)).singleElement().asString().startsWith("0402");
        assertThat(a.status().negotiation().detail()).contains("withdrawn while the far side is down");
        assertThat(secondsWithLabel(150)).isZero();
        assertThat(farSideSignals(0)).singleElement().asString().startsWith("0400");
        assertThat(a.status().isUp()).isTrue();
        assertThat(z.status().isUp()).isTrue();
    }

    @Test
    void theLabelStaysForStandbyAndForBfdBetweenTheFarEnds() throws LdpException {
        join("010405dc");
        assertThat(farSideSignals(0x20)).isEmpty();
        join("010405dc 0c040112");
        assertThat(farSideSignals(0x08)).isEmpty();
    }

    @Test
    void aFaultThatOnlyAPingCanClearGetsTheLabelBackOnTrial() throws LdpException {
        join("010405dc 0c040102");
        farSideSignals(0x08);
        assertThat(secondsWithLabel(49)).isZero();
        assertThat(secondsWithLabel(35)).isBetween(9, 11);
        for (int second = 0; second < 75 && secondsWithLabel(1) == 0; second++) {
            assertThat(z.status().isUp()).isFalse();
        }
        assertThat(farSideSignals(0)).isEmpty();
        assertThat(secondsWithLabel(100)).isEqualTo(100);
    }

    @Test
    void aPeerThatWithdrawsInReturnNeitherSpinsNorWaitsForEver() throws LdpException {
        join("010405dc");
        farSideSignals(0x08);
        assertThat(say(Message.WITHDRAW, ScriptedNeighbour.fec("8005", "") + LABEL))
                .noneMatch(message -> message.startsWith("0400"));
        assertThat(secondsWithLabel(49)).isZero();
        secondsWithLabel(35);
        assertThat(a.status().inbound()).isNotZero();
    }
}
