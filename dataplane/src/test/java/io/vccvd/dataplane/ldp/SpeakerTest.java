package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.ScriptedNetwork.PEER;
import static io.vccvd.dataplane.ldp.ScriptedNetwork.SELF;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.InterfaceState;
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
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Tshark;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The speaker, in virtual time, against a neighbour whose bytes the test writes. */
class SpeakerTest {
    /** RFC 8077 §6.1: PW ID 10 in group 7, Ethernet, with a control word. */
    private static final String FEC = "0100000c 80800504 00000007 0000000a";

    private static final String LABEL = "02000004 00000010";
    private static final String MAPPING = "01000014 8080050c 00000007 0000000a 010405dc 0c040332" + LABEL;
    private static final String STATUS = "896a0004 00000000";
    private static final String INITIALIZATION = "0500000e 0001 001e 0000 0000 01010202 0000";

    private final VirtualTime time = new VirtualTime(1);
    private final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
    private final LdpSpeaker speaker = new LdpSpeaker(time.scheduler, new Peers());
    private final Pseudowire pseudowire = new Pseudowire(edge);
    private final ScriptedNetwork network = new ScriptedNetwork();
    private final Link nowhere = new Link() {
        @Override
        public ByteBuf begin() {
            return Unpooled.buffer();
        }

        @Override
        public void send(int tos, Consumer<Discard> refused) {}

        @Override
        public void sendFrame(Consumer<Discard> refused) {}
    };
    private final Tunnel tunnel = new Tunnel(
            new TunnelConfig("t", SELF, PEER, new Transport.MplsUdp(1, 1)),
            nowhere,
            new MplsDemultiplexer(edge),
            Optional.empty());

    private static PseudowireConfig.Builder blue(int pwId) {
        return PseudowireConfig.builder("blue", "t", pwId, new Setup.Ldp(Optional.empty()))
                .capabilities(new Capabilities(7, 0x03));
    }

    @BeforeEach
    void open() {
        edge.signalWith(Setup.Ldp.class, speaker);
        speaker.configure(new LdpConfig(SELF, SELF, Set.of(), Map.of(), 1000, 2000), network);
        configure(blue(10));
        hello();
        say(Message.INITIALIZATION, INITIALIZATION);
        say(Message.KEEPALIVE, "");
    }

    private void hello() {
        ScriptedNetwork.hello(speaker);
    }

    private void configure(PseudowireConfig.Builder config) {
        pseudowire.configure(config.build(), tunnel, null);
        time.advanceMillis(5);
    }

    private void say(int type, String tlvs) {
        hear(ScriptedNetwork.pdu(type, tlvs));
    }

    private void hear(String hex) {
        network.written.clear();
        network.deliver(hex);
        time.advanceMillis(5);
    }

    private List<Integer> typesSent() throws LdpException {
        return CodecTest.readAll(network.written.slice()).stream()
                .map(Message::type)
                .toList();
    }

    private String sent() {
        return ByteBufUtil.hexDump(network.written);
    }

    @Test
    void ourMappingHasTheBytesOfTheFigures() {
        assertThat(sent())
                .contains(
                        "01000014 8080050c 00000000 0000000a 010405dc 0c040703 02000004 000003e8 896a0004 00000000"
                                .replace(" ", ""),
                        "010000080200012001010202" + "0200000400000003");
    }

    @Test
    void theCiscoMappingSelectsTypeOneAndLspPing() throws IOException {
        List<String> packet = Tshark.fields(
                        "packetlife-EoMPLS.pcap",
                        "ldp.msg.tlv.fec.pw.pwid && ip.src == 1.1.2.1",
                        "tcp.payload",
                        "ldp.msg.tlv.fec.pw.pwid")
                .getFirst();
        configure(blue(Integer.parseInt(packet.getLast())).capabilities(new Capabilities(7, 0x17)));
        hear(packet.getFirst());
        assertThat(pseudowire.status().selection())
                .isEqualTo(new Selection(Optional.of(CcType.CONTROL_WORD), Set.of(CvType.LSP_PING)));
        assertThat(pseudowire.status().outbound()).isEqualTo(16);
        assertThat(pseudowire.status().isUp()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({"896a0004 00000000, BFD_ACH", "096a0004 00000000, BFD_ACH", "'', BFD_ACH_STATUS"})
    void bfdCarriesStatusOnlyIfLdpDoesNot(String status, CvType selected) {
        configure(blue(10).capabilities(new Capabilities(1, 0x30)));
        say(Message.MAPPING, MAPPING + status);
        assertThat(pseudowire.status().selection().bfd()).contains(selected);
    }

    @Test
    void aMappingAndAStatusThatComeEarlyAreKept() {
        configure(blue(11));
        say(Message.MAPPING, MAPPING + STATUS);
        say(Message.NOTIFICATION, "0300000a 00000028 00000000 0000 896a0004 00000001" + FEC);
        configure(blue(10));
        assertThat(pseudowire.status().downReason()).contains(DownReason.REMOTE_FAULT);
    }

    @ParameterizedTest
    @CsvSource({
        FEC + LABEL + ", true",
        "01000008 80000500 00000007, true",
        "01000008 80000500 00000008, false",
        "01000001 01, true",
        FEC + "02000004 00000011, false"
    })
    void aWithdrawalIsReleasedAndTakesWhatItNames(String tlvs, boolean down) throws LdpException {
        say(Message.MAPPING, MAPPING + STATUS);
        say(Message.WITHDRAW, tlvs);
        assertThat(typesSent()).containsExactly(Message.RELEASE);
        assertThat(pseudowire.status().isUp()).isEqualTo(!down);
    }

    @Test
    void aPeerWithoutTheControlWordGetsWrongCBitAndANewMapping() throws LdpException {
        say(Message.MAPPING, MAPPING.replace("8080050c", "8000050c") + STATUS);
        assertThat(typesSent()).containsExactly(Message.WITHDRAW, Message.MAPPING);
        assertThat(sent()).contains("0300000a00000025", "8000050c", "0c040603");
        assertThat(pseudowire.status().selection().channel()).contains(CcType.ROUTER_ALERT);
    }

    @Test
    void aLabelThatIsUsedAgainSurvivesTheReleaseOfItsWithdrawal() {
        speaker.configure(new LdpConfig(SELF, SELF, Set.of(), Map.of(), 1000, 1000), network);
        hello();
        say(Message.INITIALIZATION, INITIALIZATION);
        say(Message.KEEPALIVE, "");
        say(Message.MAPPING, MAPPING + STATUS);
        pseudowire.reset();
        time.advanceMillis(5);
        say(Message.RELEASE, FEC + "02000004 000003e8");
        assertThat(pseudowire.status().isUp()).isTrue();

        Pseudowire starved = new Pseudowire(edge);
        starved.configure(blue(11).build(), tunnel, null);
        time.advanceMillis(5);
        assertThat(starved.status().inbound()).isZero();
        pseudowire.delete();
        time.advanceMillis(5);
        assertThat(starved.status().inbound()).isEqualTo(1000);
    }

    @Test
    void aNewPreferenceIsNegotiatedEvenAfterAPauseAndWithoutARelease() throws LdpException {
        say(Message.MAPPING, MAPPING + STATUS);
        configure(blue(10).enabled(false));
        configure(blue(10).controlWord(false));
        assertThat(typesSent()).containsExactly(Message.WITHDRAW, Message.RELEASE);
        time.advanceMillis(6100);
        assertThat(typesSent()).containsExactly(Message.WITHDRAW, Message.RELEASE, Message.REQUEST, Message.MAPPING);
    }

    @Test
    void withoutTheStatusTlvACircuitFaultWithdrawsTheLabel() throws LdpException {
        Circuit circuit = new Circuit(edge, nowhere, (_, _) -> {});
        say(Message.MAPPING, MAPPING);
        pseudowire.configure(
                blue(10).circuit(new CircuitConfig("ac", false, OptionalInt.empty()))
                        .build(),
                tunnel,
                circuit);
        time.advanceMillis(5);
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        time.advanceMillis(5);
        assertThat(typesSent()).containsExactly(Message.WITHDRAW, Message.MAPPING);
    }

    @ParameterizedTest
    @CsvSource({
        "0x3e00, '', 0300000a00000004, false",
        "0xbe00, '', '', false",
        "0x0400, " + MAPPING + "3e010000, 0300000a00000006, false",
        "0x0400, " + MAPPING + "fe010000, '', false",
        "0x0400, " + FEC + ", 0300000a00000016, false",
        "0x0401, 01000008 02000120 09090909, 0300000a0000000d, false",
        "0x0400, 01000040 80, 0300000a80000007, true",
        "0x0400, 01000002 8080" + LABEL + ", 0300000a80000008, true"
    })
    void aFaultGetsItsNotification(String type, String tlvs, String notification, boolean fatal) {
        say(Integer.decode(type), tlvs);
        assertThat(sent()).matches(notification.isEmpty() ? "" : ".*" + notification + ".*");
        assertThat(network.closed).isEqualTo(fatal);
    }

    @Test
    void keepalivesGoOutAndTheirAbsenceEndsTheSession() throws LdpException {
        say(Message.MAPPING, MAPPING + STATUS);
        time.advanceMillis(29_000);
        assertThat(typesSent()).containsExactly(Message.KEEPALIVE, Message.KEEPALIVE);
        time.advanceMillis(1100);
        assertThat(pseudowire.status().negotiation().detail()).endsWith("keepalive timer expired");
    }

    @Test
    void aRejectedSessionIsRetriedAfterFifteenSecondsAndThenThirty() {
        network.reset();
        List<Integer> tries = new ArrayList<>();
        for (int second = 0; second < 50; second++) {
            time.advanceMillis(1000);
            int before = network.connections;
            hello();
            if (network.connections > before) {
                tries.add(second);
                say(Message.NOTIFICATION, "0300000a 80000010 00000000 0000");
            }
        }
        assertThat(tries).containsExactly(0, 15, 45);
    }

    @Property(seed = "1", tries = 500)
    void noDamagedMessageThrowsAndANewSessionRecovers(@ForAll long seed) {
        new SpeakerTest().survive(new Random(seed));
    }

    private void survive(Random random) {
        open();
        for (int round = 0; round < 20 && !network.closed; round++) {
            byte[] tlvs = HexFormat.of().parseHex((MAPPING + STATUS + "0300000a00000028000000000000").replace(" ", ""));
            tlvs[random.nextInt(tlvs.length)] =
                    (byte) (random.nextBoolean() ? random.nextInt() : random.nextInt(4) + 0x7F);
            say(
                    List.of(1, 0x300, 0x400, 0x401, 0x402, 0x403).get(random.nextInt(6)),
                    HexFormat.of().formatHex(tlvs));
        }
        network.reset();
        time.advanceMillis(1000);
        hello();
        say(Message.INITIALIZATION, INITIALIZATION);
        say(Message.KEEPALIVE, "");
        say(Message.MAPPING, MAPPING + STATUS);
        assertThat(pseudowire.status().isUp()).isTrue();
    }
}
