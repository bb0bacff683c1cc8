package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpBench.PEER;
import static io.vccvd.dataplane.ldp.LdpBench.PEER6;
import static io.vccvd.dataplane.ldp.LdpBench.PREFERS_IPV6;
import static io.vccvd.dataplane.ldp.LdpBench.addressList;
import static io.vccvd.dataplane.ldp.LdpBench.hostFec;
import static io.vccvd.dataplane.ldp.LdpBench.ipv6;
import static io.vccvd.dataplane.ldp.LdpBench.label;
import static io.vccvd.dataplane.ldp.LdpBench.notification;
import static io.vccvd.dataplane.ldp.LdpBench.packed;
import static io.vccvd.dataplane.ldp.LdpBench.pwFec;
import static io.vccvd.dataplane.ldp.LdpBench.restarts;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.LdpNeighbours.Capability;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.dataplane.wire.Tshark;
import java.io.IOException;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Capabilities (RFC 5561), typed wildcards (RFC 5918) and MAC withdrawals (RFC 4762), in the bytes of the figures. */
class LdpCapabilitiesTest {
    private static final String DYNAMIC = "85060001 80";
    private static final String TYPED_WILDCARD = "850b0001 80";
    private static final InetAddress FAR = InetAddress.ofLiteral("9.9.9.9");
    private static final InetAddress FAR6 = InetAddress.ofLiteral("2001:db8::9");

    private final LdpBench bench = new LdpBench(ipv6(LdpSettings.Mode.PREFER_IPV6));
    private Pseudowire byId;
    private Pseudowire byName;
    private Tunnel four;
    private Tunnel six;
    private LdpBench.Connection session;

    @BeforeEach
    void meet() {
        Identity.Fec129 names =
                new Identity.Fec129(new Identifier(1, "aa"), new Identifier(2, "bb"), new Identifier(2, "cc"));
        bench.link("a");
        byId = bench.pseudowire(1, PEER6);
        byName = bench.pseudowire(PseudowireConfig.builder("named", "t", 2, new Setup.Ldp(Optional.of(names))), PEER6);
        four = bench.tunnelVia("a", PEER, FAR);
        six = bench.tunnelVia("a", PEER6, FAR6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        session = bench.session();
    }

    private void openWithLabels() {
        session.open(DYNAMIC + TYPED_WILDCARD)
                .map(1, 16)
                .say(Message.MAPPING, "0100000d 81800509 0101aa 0201cc 0201bb" + label(17) + "896a0004 00000000")
                .say(Message.ADDRESS, addressList(PEER))
                .say(Message.ADDRESS, addressList(PEER6))
                .say(Message.MAPPING, hostFec(FAR) + label(18))
                .say(Message.MAPPING, hostFec(FAR6) + label(19))
                .take();
        assertThat(working()).isEqualTo("id name four six");
    }

    private String working() {
        return ((byId.status().isUp() ? "id " : "")
                        + (byName.status().isUp() ? "name " : "")
                        + (four.isUp() ? "four " : "")
                        + (six.isUp() ? "six" : ""))
                .strip();
    }

    @Test
    void ourInitializationAnnouncesBothCapabilities() {
        assertThat(session.take())
                .containsExactly(packed("0200 0500000e 0001 00b4 0000 1000 01010201 0000" + DYNAMIC + TYPED_WILDCARD));
    }

    @ParameterizedTest
    @CsvSource({
        "frr-ldp-pseudowire.pcap, true, true",
        "tcpdump-ldp-common-session.pcap, false, true",
        "packetlife-EoMPLS.pcap, false, false"
    })
    void capturedInitializationsAnnounceWhatTsharkShows(String capture, boolean dynamic, boolean typedWildcard)
            throws IOException, LdpException {
        String payload = Tshark.fields(capture, "ldp.msg.type == 0x200", "tcp.payload")
                .getFirst()
                .getFirst();

        assertThat(Announcement.read(
                        CodecTest.readAll(ScriptedNetwork.bytes(payload)).getFirst()))
                .isEqualTo(new Announcement(dynamic, typedWildcard, Optional.empty()));
    }

    @Test
    void aCapturedRoutersDualStackHelloPrefersIpv4() throws IOException {
        String payload = Tshark.fields("tcpdump-ldp-common-session.pcap", "ldp.msg.tlv.type == 0x701", "udp.payload")
                .getFirst()
                .getFirst();

        assertThat(Hello.read(ScriptedNetwork.bytes(payload), PEER).flatMap(Hello::preference))
                .contains(4);
    }

    @Test
    void thePeersCapabilitiesAreTrackedAndOnlyTypedWildcardCanChange() {
        session.open("85060001 00 86030001 80");
        assertThat(bench.neighbour().capabilities()).containsExactly(Capability.DYNAMIC_ANNOUNCEMENT);

        session.say(Message.CAPABILITY, "85060001 00" + restarts(1, 1) + TYPED_WILDCARD);
        assertThat(bench.neighbour().capabilities())
                .containsExactly(Capability.DYNAMIC_ANNOUNCEMENT, Capability.TYPED_WILDCARD);

        session.say(Message.CAPABILITY, "850b0001 00");
        assertThat(bench.neighbour().capabilities()).containsExactly(Capability.DYNAMIC_ANNOUNCEMENT);
    }

    @ParameterizedTest
    @CsvSource({
        "05080001 80, 0000002e 00000063 0200 83040005 05080001 80",
        "850b0001 80 850b0001 00, 80000008 00000063 0200 83040005 850b0001 00"
    })
    void aCapabilityThatIsRequiredOrRepeatedIsReturnedAndEndsTheSession(String tlvs, String answer) {
        assertThat(session.open(tlvs).take().getLast()).isEqualTo(packed("0001 0300000a" + answer));
        assertThat(session.closed).isTrue();
    }

    @Test
    void anUnknownCapabilityThatComesLaterIsReturnedAndEndsNothing() {
        openWithLabels();

        assertThat(session.say(Message.CAPABILITY, "05080001 80").take())
                .containsExactly(packed("0001 0300000a 0000002e 00000063 0202 83040005 05080001 80"));
        assertThat(working()).isEqualTo("id name four six");
    }

    @ParameterizedTest
    @CsvSource({
        "01000005 050202 0001, id name six",
        "01000005 050202 0002, id name four",
        "01000003 050200, id name",
        "01000005 050202 0001 02000004 00000012, id name six",
        "01000005 050202 0001 02000004 00000013, id name four six",
        "01000005 058002 7fff, name four six",
        "01000005 058002 8005, name four six",
        "01000005 058002 0004, id name four six",
        "01000005 058002 7fff 02000004 00000011, id name four six",
        "01000005 058102 7fff, id four six",
        "01000005 058102 7fff 096c0004 00000007, id name four six",
        "01000007 01 050202 0002 01, id name four"
    })
    void aTypedWildcardWithdrawsWhatItNamesAndIsReleased(String tlvs, String left) {
        openWithLabels();

        assertThat(session.say(Message.WITHDRAW, tlvs).take()).containsExactly(packed("0403" + tlvs));
        assertThat(working()).isEqualTo(left);
    }

    @ParameterizedTest
    @CsvSource({
        "050202 0001, 01000008 0200012001010202",
        "050202 0002, 01000014 0200028020010db8",
        "058002 7fff, 808005",
        "058102 0005, 818005"
    })
    void aTypedWildcardRequestIsAnsweredWithEachLabelOfItsType(String element, String fec) {
        openWithLabels();

        assertThat(session.say(Message.REQUEST, "01000005" + element).take())
                .singleElement()
                .asString()
                .startsWith("0400")
                .contains(packed(fec), packed("06000004 00000063"));
        assertThat(working()).isEqualTo("id name four six");
    }

    @ParameterizedTest
    @CsvSource({
        "01000005 058002 7fff, name four six",
        "01000005 058102 7fff, id four six",
        "01000005 058002 7fff 02000004 000007d0, id name four six",
        "01000005 050202 0001, id name four six"
    })
    void aTypedWildcardReleasesOurLabels(String tlvs, String left) {
        openWithLabels();
        session.say(Message.RELEASE, tlvs);

        assertThat(working()).isEqualTo(left);
    }

    @Test
    void aTypedWildcardCarriesStatus() {
        openWithLabels();
        session.say(Message.NOTIFICATION, "0300000a 00000028 00000000 0000 896a0004 00000001 01000005 058002 7fff");

        assertThat(working()).isEqualTo("name four six");
    }

    @ParameterizedTest
    @CsvSource({
        "0x402, 01000003 050100, 0x0c",
        "0x402, 01000003 050600, 0x0c",
        "0x402, 01000004 050201 00, 0x0c",
        "0x402, 01000005 050202 0003, 0x17",
        "0x400, 01000005 058002 7fff 02000004 00000020, 0x0c"
    })
    void aTypedWildcardThatMeansNothingHereIsRefusedAndChangesNothing(int type, String tlvs, int status) {
        openWithLabels();

        assertThat(session.say(type, tlvs).take()).singleElement().asString().startsWith(notification(status));
        assertThat(working()).isEqualTo("id name four six");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "FEC 8404000c 020000000001 020000000002",
                "01010002 0001 FEC 84040000",
                "01010006 0001 01010201 FEC 04040006 020000000001",
                "FEC 84040005 0200000000",
                "01010006 0001 01010201 84040000"
            })
    void aMacWithdrawalIsCountedAndChangesNothing(String tlvs) {
        openWithLabels();

        assertThat(session.say(Message.ADDRESS_WITHDRAW, tlvs.replace("FEC", pwFec(1)))
                        .take())
                .isEmpty();
        assertThat(working()).isEqualTo("id name four six");
        assertThat(List.of(bench.neighbour().macWithdrawals(), bench.peers.ldp().macWithdrawals()))
                .containsOnly(1L);
    }
}
