package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpBench.LINK_LOCAL;
import static io.vccvd.dataplane.ldp.LdpBench.PEER;
import static io.vccvd.dataplane.ldp.LdpBench.PEER6;
import static io.vccvd.dataplane.ldp.LdpBench.PREFERS_IPV4;
import static io.vccvd.dataplane.ldp.LdpBench.PREFERS_IPV6;
import static io.vccvd.dataplane.ldp.LdpBench.SELF6;
import static io.vccvd.dataplane.ldp.LdpBench.addressList;
import static io.vccvd.dataplane.ldp.LdpBench.base;
import static io.vccvd.dataplane.ldp.LdpBench.hex;
import static io.vccvd.dataplane.ldp.LdpBench.hostFec;
import static io.vccvd.dataplane.ldp.LdpBench.ipv4;
import static io.vccvd.dataplane.ldp.LdpBench.ipv6;
import static io.vccvd.dataplane.ldp.LdpBench.label;
import static io.vccvd.dataplane.ldp.LdpBench.notification;
import static io.vccvd.dataplane.ldp.LdpBench.packed;
import static io.vccvd.dataplane.ldp.LdpBench.transport;
import static io.vccvd.dataplane.ldp.LdpBench.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.ldp.LdpSettings.Mode;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** LDP over IPv6, and over both families (RFC 7552). */
class DualStackTest {
    private static final InetAddress FAR6 = InetAddress.ofLiteral("2001:db8::9");

    private final LdpBench bench = new LdpBench(ipv6(Mode.PREFER_IPV6));

    private LdpBench.Connection openBoth() {
        bench.targetedHello(PEER, PREFERS_IPV6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        return bench.session().open("");
    }

    @ParameterizedTest
    @CsvSource({"PREFER_IPV6, 87010004 60000000", "PREFER_IPV4, 87010004 40000000", "IPV6_ONLY, ''"})
    void eachHelloHasItsOwnFamilysAddressAndThePreference(Mode mode, String tlv) {
        bench.apply(ipv6(mode));
        bench.hellos.clear();
        bench.link("a");
        bench.pseudowire(1, PEER6);

        String address = "04030010 20010db8 00000000 00000000 00000002";
        assertThat(bench.hellos)
                .containsEntry("2001:db8::1", packed("04000004 002dc000" + address + tlv))
                .containsEntry("a6", packed("04000004 000f0000" + address + tlv));
        assertThat(bench.hellos.get("a"))
                .isEqualTo(mode == Mode.IPV6_ONLY ? null : packed("04000004 000f0000 04010004 01010202" + tlv));
    }

    @Test
    void withoutIpv6TheHelloIsAsItWasAndTheDualStackTlvIsIgnored() {
        LdpBench single = new LdpBench(ipv4());
        single.pseudowire(1, PEER);
        single.targetedHello(PEER, PREFERS_IPV6);

        assertThat(single.hellos).containsEntry("1.1.2.1", packed("04000004 002dc000 04010004 01010202"));
        assertThat(single.session().open("").take()).noneMatch(message -> message.contains(hex(SELF6)));
        assertThat(single.session()
                        .say(Message.MAPPING, hostFec(FAR6) + label(16))
                        .take())
                .singleElement()
                .asString()
                .startsWith(notification(0x17));
        assertThat(single.neighbour().up()).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "fe80::1, 2001:db8::1, 255, ",
        "fe80::1, 2001:db8::1, 254, BAD_TTL",
        "2001:db8::1, 2001:db8::1, 255, LDP_HELLO_REFUSED",
        "fe80::1, fe80::1, 255, LDP_HELLO_REFUSED",
        "fe80::1, ff02::2, 255, LDP_HELLO_REFUSED"
    })
    void aLinkHelloNeedsTheFullHopLimitAndTheRightAddresses(String from, String transport, int hops, Discard discard) {
        bench.link("a");
        bench.hello(
                PEER, InetAddress.ofLiteral(from), Optional.of("a"), transport(InetAddress.ofLiteral(transport)), hops);

        assertThat(bench.discards)
                .isEqualTo(Optional.ofNullable(discard).stream().toList());
        assertThat(bench.connections).hasSize(discard == null ? 1 : 0);
    }

    @Test
    void onlyTheFirstTransportAddressOfThePacketsFamilyCounts() {
        bench.link("a");
        bench.hello(PEER, LINK_LOCAL, Optional.of("a"), transport(PEER) + transport(PEER6) + transport(FAR6), 255);

        assertThat(bench.session().to).isEqualTo(PEER6);
    }

    @Test
    void aConnectionThatComesBeforeItsHelloIsHeldUntilThen() {
        bench.link("a");
        bench.linkHello("a", PEER, PREFERS_IPV6);
        LdpBench.Connection early = bench.incoming(FAR6);
        assertThat(early.closed || early.isRead()).isFalse();

        bench.linkHello("a", FAR6, PREFERS_IPV6);
        early.open("");

        assertThat(bench.neighbour().up()).isTrue();
        assertThat(bench.incoming(PEER).closed).as("a second, over IPv4").isTrue();
        assertThat(early.closed).isFalse();
    }

    @Test
    void oneSessionCarriesThePseudowiresAddressesAndLabelsOfBothFamilies() {
        Pseudowire four = bench.pseudowire(4, PEER);
        Pseudowire six = bench.pseudowire(6, PEER6);
        LdpBench.Connection session = openBoth().map(4, 44).map(6, 66);

        assertThat(bench.connections).extracting(connection -> connection.to).containsExactly(PEER6);
        assertThat(List.of(four.status().outbound(), six.status().outbound())).containsExactly(44L, 66L);
        assertThat(session.take())
                .contains(
                        packed("0300 01010006 0001 01010202"),
                        packed("0300 01010012 0002 20010db8 00000000 00000000 00000002"),
                        packed("0400 01000008 02 0001 20 01010202 02000004 00000003"),
                        packed("0400 01000014 02 0002 80 20010db8 00000000 00000000 00000002 02000004 00000003"));
    }

    @ParameterizedTest
    @CsvSource({"1.1.2.1, 01010202, 20010db8", "2001:db8::1, 20010db8, 01010202"})
    void aPeerWithOneFamilyIsToldNothingOfTheOther(String address, String told, String untold) {
        InetAddress peer = InetAddress.ofLiteral(address);
        bench.pseudowire(1, peer);
        bench.targetedHello(peer, "");

        assertThat(bench.session().to).isEqualTo(peer);
        assertThat(bench.session()
                        .open("")
                        .say(Message.REQUEST, "01000003 050200")
                        .take())
                .filteredOn(message -> message.startsWith("0300") || message.startsWith("0400"))
                .anyMatch(message -> message.contains(told))
                .noneMatch(message -> message.contains(untold));
    }

    @ParameterizedTest
    @CsvSource({"40000000, the peer prefers sessions over IPv4", "00000006, prefers neither"})
    void anotherPreferenceEndsTheSessionAndIsNamedUntilItIsPutRight(String preference, String words) {
        Pseudowire six = bench.pseudowire(6, PEER6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        LdpBench.Connection session = bench.session().open("").map(6, 66);
        bench.pass(2, () -> bench.targetedHello(PEER6, "87010004" + preference));

        assertThat(session.take().getLast()).startsWith(notification(0x8000_0032));
        assertThat(bench.connections).hasSize(1);
        assertThat(bench.discards).containsExactly(Discard.LDP_HELLO_REFUSED, Discard.LDP_HELLO_REFUSED);
        assertThat(bench.neighbour().conflict()).get().asString().contains(words);
        assertThat(six.status().negotiation().detail()).contains(words);

        bench.targetedHello(PEER6, PREFERS_IPV6);
        bench.session().open("").map(6, 66);
        assertThat(six.status().isUp()).isTrue();
        assertThat(bench.neighbour().conflict()).isEmpty();
    }

    @Test
    void bothFamiliesWithoutTheTlvGetNoSession() {
        bench.link("a");
        bench.linkHello("a", PEER, "");
        LdpBench.Connection session = bench.session().open("");
        bench.pass(20, () -> List.of(PEER6, PEER).forEach(address -> bench.linkHello("a", address, "")));

        assertThat(session.take().getLast()).startsWith(notification(0x8000_0033));
        assertThat(bench.connections).hasSize(1);

        bench.pass(17, () -> bench.linkHello("a", PEER6, ""));
        assertThat(bench.connections).extracting(connection -> connection.to).containsExactly(PEER, PEER6);
    }

    @ParameterizedTest
    @CsvSource({"1.1.2.1, true", "2001:db8::1, false"})
    void theSessionEndsOnlyWithTheLastHelloOfItsOwnFamily(String stillHeard, boolean ends) {
        Pseudowire four = bench.pseudowire(4, PEER);
        bench.pseudowire(6, PEER6);
        LdpBench.Connection session = openBoth().map(4, 44);
        bench.pass(46, () -> bench.targetedHello(InetAddress.ofLiteral(stillHeard), PREFERS_IPV6));

        assertThat(session.closed).isEqualTo(ends);
        assertThat(four.status().isUp()).isEqualTo(!ends);
        assertThat(bench.connections).hasSize(1);
    }

    @Test
    void aPeerThatIsKnownOnlyInTheOtherFamilyNeedsATargetedPeerAndSaysSo() {
        Pseudowire four = bench.pseudowire(4, PEER);
        bench.targetedHello(PEER, PREFERS_IPV6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        assertThat(four.status().negotiation().detail()).endsWith("list its IPv6 address in ldp/targeted-peer");

        bench.apply(new LdpSettings(ipv4().base(), ipv6(Mode.PREFER_IPV6).ipv6(), Optional.empty(), Set.of(PEER6)));
        openBoth().map(4, 44);

        assertThat(bench.hellos).containsKey("2001:db8::1");
        assertThat(four.status().isUp()).isTrue();
    }

    @Test
    void ofTwoPseudowiresWithOneNameToOneLsrTheFirstKeepsIt() {
        Pseudowire first = bench.pseudowire(1, PEER6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        LdpBench.Connection session = bench.session().open("").map(1, 66);
        Pseudowire second = bench.pseudowire(1, PEER);
        session.take();
        bench.targetedHello(PEER, PREFERS_IPV6);

        assertThat(session.take()).isEmpty();
        assertThat(first.status().isUp()).isTrue();
        assertThat(second.status().negotiation().detail())
                .isEqualTo("a pseudowire to the other address of the LSR 1.1.2.1 already has PW ID 1");

        first.delete();
        bench.time.advanceMillis(5);
        assertThat(second.status().outbound()).isEqualTo(66);
    }

    @Test
    void theOtherFamilyIsNoWayRoundAPassword() {
        bench.apply(with(ipv6(Mode.PREFER_IPV6), base(Map.of(PEER, "one"), 1000, 2000)));
        Pseudowire four = bench.pseudowire(4, PEER);
        bench.pseudowire(6, PEER6);
        bench.targetedHello(PEER6, PREFERS_IPV6);
        bench.session().open("").map(4, 44);
        bench.targetedHello(PEER, PREFERS_IPV6);
        assertThat(four.status().negotiation().detail())
                .contains("1.1.2.1 has a password, but the session uses 2001:db8::1");

        bench.apply(with(ipv6(Mode.PREFER_IPV6), base(Map.of(PEER, "one", PEER6, "one"), 1000, 2000)));
        bench.time.advanceMillis(500);
        openBoth().map(4, 44);
        assertThat(bench.passwords).containsEntry(PEER6, "one");
        assertThat(four.status().isUp()).isTrue();
    }

    @Test
    void aPeerThatBecomesDualStackKeepsItsSessionAndTheNextOneNeedsThePasswordToo() {
        bench.apply(with(ipv6(Mode.PREFER_IPV6), base(Map.of(PEER, "one"), 1000, 2000)));
        bench.link("a");
        bench.linkHello("a", PEER, "");
        LdpBench.Connection session = bench.session().open("");
        Runnable hellos = () -> List.of(PEER, PEER6).forEach(address -> bench.linkHello("a", address, PREFERS_IPV6));
        bench.pass(1, hellos);
        assertThat(session.closed).isFalse();
        assertThat(session.take()).contains(packed("0400" + hostFec(SELF6) + label(3)));

        session.breakOff();
        bench.pass(2, hellos);

        assertThat(bench.connections).containsExactly(session);
        assertThat(bench.neighbour().conflict()).isPresent();
    }

    @Test
    void theHopLimitOfASessionIsCheckedOnlyWhileItsPeerIsOnALink() {
        bench.link("a");
        bench.pseudowire(6, PEER6);
        bench.targetedHello(PEER6, "");
        LdpBench.Connection session = bench.session().open("");
        assertThat(session.oneHop).isFalse();

        bench.linkHello("a", PEER6, "");
        assertThat(session.oneHop).isTrue();

        bench.pass(16, () -> bench.targetedHello(PEER6, ""));
        assertThat(session.oneHop).isFalse();

        bench.linkHello("a", PEER6, "");
        LdpSettings.Ipv6 unchecked = new LdpSettings.Ipv6(SELF6, Set.of("a"), Mode.PREFER_IPV6, false);
        bench.apply(new LdpSettings(ipv4().base(), Optional.of(unchecked), Optional.empty(), Set.of()));
        assertThat(session.oneHop || session.closed).isFalse();
    }

    @Test
    void aLinkLocalNextHopIsTheNeighbourOnTheTunnelsOwnLink() {
        InetAddress otherLsr = InetAddress.ofLiteral("1.1.1.1");
        bench.link("a");
        bench.link("b");
        Tunnel overA = bench.tunnelVia("a", LINK_LOCAL, FAR6);
        Tunnel overB = bench.tunnelVia("b", LINK_LOCAL, FAR6);
        bench.linkHello("a", PEER6, "");
        bench.session()
                .open("")
                .say(Message.ADDRESS, addressList(LINK_LOCAL))
                .say(Message.MAPPING, hostFec(FAR6) + label(100));
        assertThat(overB.isUp()).isFalse();

        bench.hello(otherLsr, LINK_LOCAL, Optional.of("b"), transport(InetAddress.ofLiteral("2001:db7::1")), 255);
        bench.session().lsrId = hex(otherLsr);
        bench.session()
                .open("")
                .say(Message.ADDRESS, addressList(LINK_LOCAL))
                .say(Message.MAPPING, hostFec(FAR6) + label(200));

        assertThat(List.of(overA.labels(), overB.labels())).containsExactly(List.of(100), List.of(200));
    }

    @Test
    void ipv4MappedAddressesAndLabelsAreIgnored() {
        InetAddress far = InetAddress.ofLiteral("9.9.9.9");
        String mapped = "00000000 00000000 0000ffff";
        bench.link("a");
        Tunnel tunnel = bench.tunnelVia("a", PEER, far);
        bench.linkHello("a", PEER6, PREFERS_IPV6);
        LdpBench.Connection session = bench.session().open("");

        session.say(Message.ADDRESS, "01010012 0002" + mapped + hex(PEER))
                .say(Message.MAPPING, hostFec(far) + label(100));
        assertThat(tunnel.isUp()).isFalse();
        session.say(Message.ADDRESS, addressList(PEER))
                .say(Message.MAPPING, "01000014 02000280" + mapped + hex(far) + label(200));
        assertThat(tunnel.labels()).containsExactly(100);
    }

    @ParameterizedTest
    @CsvSource({"'', false", PREFERS_IPV6 + ", true"})
    void addingIpv6EndsOnlyTheSessionsOfPeersThatHaveIt(String tlv, boolean ends) {
        LdpBench single = new LdpBench(ipv4());
        single.pseudowire(1, PEER);
        single.targetedHello(PEER, tlv);
        LdpBench.Connection session = single.session().open("");

        single.apply(ipv6(Mode.PREFER_IPV6));

        assertThat(session.closed).isEqualTo(ends);
    }

    @ParameterizedTest
    @CsvSource({"::", "::1", "1::", "2001:db8::1", "1:0:1:1:1:1:1:1", "1::1:0:0:1:1", "1:0:0:1::1", "10.0.0.0"})
    void addressesAreWrittenAsOperatorsWriteThem(String text) {
        assertThat(Family.text(InetAddress.ofLiteral(text))).isEqualTo(text);
    }

    @Property(seed = "7552", tries = 200)
    void whateverHellosAndEditsCameBeforeThereIsOneSessionAtMostAndASoundPeerGetsIt(@ForAll long seed) {
        new DualStackTest().survive(new Random(seed));
    }

    private void survive(Random random) {
        bench.link("a");
        List<Pseudowire> both = List.of(bench.pseudowire(4, PEER), bench.pseudowire(6, PEER6));
        for (int step = 0; step < 40; step++) {
            InetAddress address = random.nextBoolean() ? PEER : PEER6;
            String tlv = List.of("", PREFERS_IPV4, PREFERS_IPV6, PREFERS_IPV6).get(random.nextInt(4));
            switch (random.nextInt(8)) {
                case 0, 1 -> bench.targetedHello(address, tlv);
                case 2 -> bench.linkHello("a", address, tlv);
                case 3 -> bench.linkHello("a", random.nextBoolean() ? FAR6 : InetAddress.ofLiteral("1.1.2.9"), tlv);
                case 4 -> bench.time.advanceMillis(random.nextInt(30_000));
                case 5 -> bench.apply(random.nextInt(4) == 0 ? ipv4() : ipv6(Mode.values()[random.nextInt(3)]));
                default ->
                    bench.connections.stream()
                            .filter(connection -> !connection.closed)
                            .findAny()
                            .ifPresent(
                                    connection -> connection.open("").map(4, 44).map(6, 66));
            }
            long open = bench.connections.stream()
                    .filter(connection -> !connection.closed)
                    .count();
            assertThat(open).isLessThanOrEqualTo(1);
            assertThat(both)
                    .allMatch(pseudowire -> open == 1 || !pseudowire.status().isUp());
        }
        bench.apply(ipv6(Mode.PREFER_IPV6));
        bench.time.advanceMillis(46_000);
        assertThat(bench.peers.all()).isEmpty();
        assertThat(bench.peers.ldp().all()).isEmpty();

        openBoth().map(4, 44).map(6, 66);
        assertThat(both).allMatch(pseudowire -> pseudowire.status().isUp());
    }
}
