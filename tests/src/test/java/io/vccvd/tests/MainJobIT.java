package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Wire;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The whole path: configured over NETCONF, watched by BFD, polled over SNMP, trapping when it fails. */
@SideBySide
class MainJobIT {
    private static final String BFD_SESS_UP = ".1.3.6.1.2.1.222.0.1";
    private static final String BFD_SESS_DOWN = ".1.3.6.1.2.1.222.0.2";
    private static final String PW_DOWN = ".1.3.6.1.2.1.10.246.0.1";
    private static final String PW_UP = ".1.3.6.1.2.1.10.246.0.2";

    @RegisterExtension
    final Lab lab = new Lab();

    private Wire wire;
    private Trapd trapsOfA;
    private Trapd trapsOfB;
    private Pe a;
    private Pe b;

    @BeforeEach
    void createAPseudowireOnTwoAgents() {
        wire = new Wire(lab);
        trapsOfA = new Trapd(lab.local);
        trapsOfB = new Trapd(lab.local);
        a = new Pe(lab.local, trapsOfA.target(), "");
        b = new Pe(lab.local, trapsOfB.target(), "");
        a.edit(wire.tunnelOfA() + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        b.edit(wire.tunnelOfB() + Config.pseudowires(Config.pseudowire("blue", 1000, Config.BFD)));
        a.awaitState("blue", "bfd/detection-time", "2000000");
        b.awaitState("blue", "bfd/detection-time", "2000000");
    }

    @Test
    void aCutInOneDirectionIsReportedByBothEndsAndHealsByItself() {
        Ncclient subscriberOfA = a.login("admin").subscribe();
        Ncclient subscriberOfB = b.login("guest").subscribe();
        assertThat(a.snmp().get(NetSnmp.PW + ".38.1")).isEqualTo("1");
        assertThat(a.snmpV3().get(NetSnmp.BFD + ".11.1")).isEqualTo("4");

        wire.toB.cut();
        for (Trapd traps : List.of(trapsOfA, trapsOfB)) {
            traps.await(BFD_SESS_DOWN, NetSnmp.BFD + ".13.1 = INTEGER: 2\t" + NetSnmp.BFD + ".13.1 = INTEGER: 2");
            traps.await(PW_DOWN, NetSnmp.PW + ".38.1 = INTEGER: 2");
        }
        trapsOfB.await(NetSnmp.VCCVD + ".0.1", "\"blue\"", "Gauge32: 1000", NetSnmp.VCCVD + ".1.3.1.3.1 = INTEGER: 1");
        trapsOfA.await(NetSnmp.VCCVD + ".0.1", "\"blue\"", NetSnmp.VCCVD + ".1.3.1.3.1 = INTEGER: 3");
        assertThat(subscriberOfB
                        .awaitNotification("//bfd-state-change[pseudowire='blue']")
                        .all("//local-state | //local-diagnostic | //defect"))
                .containsExactly("down", "control-expiry", "receive");
        assertThat(subscriberOfA
                        .awaitNotification("//bfd-state-change[pseudowire='blue']")
                        .all("//local-state | //local-diagnostic | //defect"))
                .containsExactly("down", "neighbor-down", "transmit");
        a.awaitState("blue", "bfd/local-state", "init");
        assertThat(List.of(b.snmp().get(NetSnmp.BFD + ".13.1"), a.snmp().get(NetSnmp.BFD + ".13.1")))
                .containsExactly("1", "3");
        assertThat(a.cli("show", "pseudowires").out())
                .containsPattern("blue .* 1000 +1000 +control-word +bfd-ach +init +- +down \\(transmit-defect\\)");
        assertThat(b.netconf().get("<alarms/>").all("//alarm/*[position() < 5]"))
                .containsExactly("blue", "pseudowire-down", "major", "receive-defect");

        wire.toB.repair();
        subscriberOfA.awaitNotification("//pseudowire-state-change[oper-status='up']");
        subscriberOfB.awaitNotification("//alarm-notification[perceived-severity='cleared']");
        for (String up : List.of(BFD_SESS_UP, PW_UP, NetSnmp.VCCVD + ".0.2")) {
            eventually(() -> assertThat(trapsOfB.received(up)).hasSize(2));
        }
        assertThat(b.state("blue", "bfd/failure-count")).isEqualTo("1");
        assertThat(b.netconf().get("<alarms/>").at("//number-of-alarms")).isEqualTo("0");
        assertThat(b.daemon().output())
                .contains("pseudowire \"blue\": BFD up -> down, diagnostic 1")
                .doesNotContain(Config.PASSWORD, Config.READ, Config.AUTH);
    }

    @Test
    void unsolicitedVccvIsCountedAndNotifiedAtALimitedRate() throws IOException {
        Ncclient subscriber = b.login("admin").subscribe();
        String bfd = "20400318 00000009 00000000 000f4240 000f4240 00000000";
        for (int i = 0; i < 200; i++) {
            wire.toB.inject("003e80ff 0000d101 10000007" + bfd);
        }
        wire.toB.inject("007771ff 10000007" + bfd);
        wire.toB.inject("003e81ff 10000007 00");
        try (DatagramSocket stranger = new DatagramSocket(0, InetAddress.ofLiteral(lab.address(9)))) {
            byte[] packet = HexFormat.of().parseHex(("003e81ff10000007" + bfd).replace(" ", ""));
            stranger.send(new DatagramPacket(packet, packet.length, InetAddress.ofLiteral(lab.address(2)), 6635));
        }
        b.awaitState("blue", "counters/wrong-source-discards", "1");
        assertThat(b.snmp().get(NetSnmp.VCCVD + ".1.2.1.3.1")).isEqualTo("200");
        assertThat(b.netconf().get("<engine/>").all("//unknown-label-discards | //bfd-invalid-discards"))
                .containsExactly("1", "1");
        assertThat(subscriber.awaitNotification("//unsolicited-vccv").at("//cc-type"))
                .isEqualTo("gal");
        trapsOfB.await(NetSnmp.VCCVD + ".0.3", "\"blue\"");
        assertThat(trapsOfB.received(NetSnmp.VCCVD + ".0.3")).hasSizeLessThan(5);
        assertThat(b.state("blue", "bfd/up-count")).isEqualTo("1");

        b.netconf().action("blue", "<clear-counters/>").assertOk();
        assertThat(b.snmp().get(NetSnmp.VCCVD + ".1.2.1.3.1")).isEqualTo("0");
    }

    @Test
    void timersChangeInPlaceAndCapabilitiesSetItUpAgain() {
        String discriminator = a.state("blue", "bfd/local-discriminator");
        assertThat(a.snmpV3()
                        .set(
                                NetSnmp.BFD + ".25.1",
                                "u",
                                200_000,
                                NetSnmp.BFD + ".26.1",
                                "u",
                                150_000,
                                NetSnmp.BFD + ".28.1",
                                "u",
                                30))
                .isEqualTo("ok");
        assertThat(a.netconf().config("running").all("//bfd/*")).containsExactly("200000", "150000", "30");
        b.awaitState("blue", "bfd/detection-time", "6000000");
        b.awaitState("blue", "bfd/negotiated-tx-interval", "150000");
        assertThat(a.state("blue", "bfd/local-discriminator")).isEqualTo(discriminator);
        assertThat(a.state("blue", "bfd/up-count")).isEqualTo("1");

        a.edit(Config.change("blue", "<vccv><cc-types>router-alert</cc-types></vccv>"));
        b.edit(Config.change("blue", "<vccv><cc-types>router-alert</cc-types></vccv>"));
        a.awaitState("blue", "bfd/up-count", "2");
        assertThat(a.state("blue", "vccv/selected-cc-type")).isEqualTo("router-alert");
        assertThat(a.snmp().get(".1.3.6.1.2.1.222.1.4.1.1." + a.state("blue", "bfd/local-discriminator")))
                .isEqualTo("1");
        assertThat(a.snmp().get(".1.3.6.1.2.1.222.1.4.1.1." + discriminator)).startsWith("No Such Instance");

        a.netconf().action("blue", "<reset/>").assertOk();
        a.awaitState("blue", "bfd/up-count", "3");
    }

    @Test
    void shuttingOneEndDownIsNoFailureAtTheOther() {
        assertThat(a.snmp().set(NetSnmp.PW + ".37.1", "i", 2)).isEqualTo("ok");
        assertThat(a.state("blue", "down-reason")).isEqualTo("admin-down");
        b.awaitState("blue", "down-reason", "remote-admin-down");
        a.edit(Config.change("blue", "<enabled>true</enabled>"));
        b.awaitState("blue", "oper-status", "up");

        assertThat(a.daemon().stop().status()).isZero();
        b.awaitState("blue", "down-reason", "remote-admin-down");
        assertThat(b.failures()).isZero();
    }

    @Test
    void afterAKillTheConfigurationAndTheIndexesAreTheSame() {
        a.edit(Config.pseudowires(Config.pseudowire("gone", 2000, ""), Config.pseudowire("red", 3000, Config.BFD)));
        a.edit(Config.delete("gone"));
        a.edit(Config.pseudowires(
                Config.pseudowire("amber", 4000, "<description>Zürich → 東京 &amp; &lt;back&gt;</description>")));
        assertThat(a.snmp().set(NetSnmp.BFD + ".28.3", "u", 9)).isEqualTo("ok");
        String config = a.netconf().config("running").data();
        List<String> names = a.snmp().walk(NetSnmp.PW + ".32");
        List<String> sessions = a.snmp().walk(NetSnmp.VCCVD + ".1.1.1.7");
        String hostKey = Lab.read(a.stateDirectory.resolve("ssh_host_ed25519_key.pub"));

        a.killAndRestart();
        assertThat(a.netconf().config("running").data()).isEqualTo(config);
        assertThat(a.snmp().walk(NetSnmp.PW + ".32"))
                .isEqualTo(names)
                .last()
                .asString()
                .endsWith(".4 = STRING: \"amber\"");
        assertThat(a.snmp().walk(NetSnmp.VCCVD + ".1.1.1.7")).isEqualTo(sessions);
        assertThat(Lab.read(a.stateDirectory.resolve("ssh_host_ed25519_key.pub")))
                .isEqualTo(hostKey);
        a.awaitState("blue", "oper-status", "up");
        assertThat(a.daemon().output()).doesNotContain("vccvd load");
    }
}
