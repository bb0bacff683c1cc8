package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.util.BitSet;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Credentials, views and notifications. */
@SideBySide
class SnmpSecurityIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static final String NAME = ".1.3.6.1.2.1.1.5.0";
    private static final String COLD_START = ".1.3.6.1.6.3.1.1.5.1";
    private static final String ENGINE = ".1.3.6.1.6.3.10.2.1";

    private static NetSnmp user(Pe pe, String name, String auth, String priv) {
        return pe.snmp(List.of(
                "-v3", "-l", "authPriv", "-u", name, "-a", auth, "-A", Config.AUTH, "-x", priv, "-X", Config.PRIV));
    }

    private static Host.Result brieflyAs(Pe pe, String community) {
        return pe.snmp(List.of("-v2c", "-c", community, "-t", "0.3")).run("snmpget", NAME);
    }

    @Test
    void everyAlgorithmWorksWithoutARestartAndNoPasswordIsStored() {
        Pe pe = new Pe(lab.local, "");
        pe.edit(Config.system("<hostname>pe1</hostname>"));
        for (String auth : List.of("sha-1", "sha-224", "sha-256", "sha-384", "sha-512")) {
            for (String priv : List.of("aes-128", "aes-256")) {
                pe.edit(Config.snmp(
                        "<user><name>u</name><auth-protocol>%s</auth-protocol><auth-password>%s</auth-password><priv-protocol>%s</priv-protocol><priv-password>%s</priv-password></user>"
                                .formatted(auth, Config.AUTH, priv, Config.PRIV)));
                assertThat(user(pe, "u", auth.replace("sha-1", "sha"), priv).get(NAME))
                        .isEqualTo("pe1");
            }
        }
        assertThat(user(pe, "u", "sha-512", "aes-256").set(NAME, "s", "x")).startsWith("noAccess");
        assertThat(user(pe, "u", "sha-256", "aes-256").run("snmpget", NAME).all())
                .contains("Authentication failure");
        assertThat(pe.snmp(List.of("-v3", "-l", "authNoPriv", "-u", "nms", "-a", "sha-256", "-A", Config.AUTH))
                        .run("snmpget", NAME)
                        .all())
                .doesNotContain("pe1");
        assertThat(lab.local
                        .run("grep", "-r", "-D", "skip", "-e", Config.AUTH, "-e", Config.PRIV, pe.stateDirectory)
                        .status())
                .as("no match")
                .isEqualTo(1);
        pe.edit(Config.snmp("<user " + Config.NC + "='delete'><name>u</name></user>"));
        assertThat(user(pe, "u", "sha-512", "aes-256").run("snmpget", NAME).all())
                .contains("Unknown user");
    }

    @Test
    void aCommunityHasItsViewAndItsSources() {
        Trapd trapd = new Trapd(lab.local);
        Pe pe = new Pe(lab.local, trapd.target() + """
<view><name>system</name><include>1.3.6.1.2.1.1</include><exclude>1.3.6.1.2.1.1.9</exclude></view>
<community><name>narrow</name><secret>narrow</secret><view>system</view><source>127.0.0.0/8</source></community>
<community><name>far</name><secret>far</secret><source>192.0.2.0/24</source></community>""", "");
        assertThat(pe.snmp(List.of("-v2c", "-c", "narrow")).walk(".1")).hasSize(8);
        assertThat(brieflyAs(pe, "far").all()).contains("Timeout");
        trapd.await(".1.3.6.1.6.3.1.1.5.5");
        assertThat(pe.snmp(List.of("-v1", "-c", Config.READ)).must("snmpwalk", ".1"))
                .contains("vccvd")
                .doesNotContain("Counter64");
    }

    @Test
    void nothingAnswersUntilThereIsACredentialAndThenAlsoOverIpv6() {
        Pe pe = new Pe(lab.local, lab.file("empty.json", "{}"), "--snmp", "[::1]:0");
        NetSnmp snmp = new NetSnmp(lab.local, "udp6:[::1]:" + pe.snmpPort(), List.of("-v2c", "-c", "public"));
        assertThat(snmp.with(List.of("-t", "0.3")).run("snmpget", NAME).all()).contains("Timeout");
        pe.cli(
                "load",
                lab.file("community.xml", Config.snmp("<community><name>c</name><secret>public</secret></community>")));
        assertThat(snmp.get(".1.3.6.1.2.1.1.1.0")).startsWith("vccvd");
    }

    @Test
    void version3TrapsAndInformsArriveBeforeAndAfterARestart() {
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)) + Config.many(2, ""));
        String engine = pe.snmp().with(List.of("-Ox", "--hexOutputLength=0")).get(ENGINE + ".1.0");
        Trapd traps = new Trapd(
                lab.local,
                Lab.freePort(),
                "createUser -e 0x%s nms SHA-256 %s AES %s"
                        .formatted(engine.replace(" ", ""), Config.AUTH, Config.PRIV));
        Trapd informs = new Trapd(lab.local);
        pe.edit(Config.snmp(traps.target("traps", "<user>nms</user>")
                + informs.target("informs", "<type>inform</type><user>nms</user>")));
        pe.edit(Config.delete("pw00000"));
        traps.await(".1.3.6.1.2.1.10.246.0.3", "TRAP2, SNMP v3", "Gauge32: 1000");
        informs.await(".1.3.6.1.2.1.10.246.0.3", "INFORM, SNMP v3");
        pe.killAndRestart();
        traps.await(COLD_START, "SNMP v3");
        informs.await(COLD_START, "SNMP v3");
        assertThat(pe.snmpV3().with(List.of("-Ox", "--hexOutputLength=0")).get(ENGINE + ".1.0"))
                .isEqualTo(engine);
        assertThat(pe.snmpV3().get(ENGINE + ".2.0")).isEqualTo("2");
        assertThat(pe.snmp().walk(".1.3.6.1.2.1.92.1.3.1.1.9")).anyMatch(line -> line.endsWith(COLD_START));
    }

    @Test
    void anInformIsRepeatedUntilItsReceiverIsThere() {
        int port = Lab.freePort();
        Pe pe = new Pe(
                lab.local,
                "<target><name>late</name><address>127.0.0.1</address><port>%d</port><type>inform</type><timeout>200</timeout><retries>250</retries><community>read</community></target>"
                        .formatted(port),
                "");
        pe.awaitUp(0);
        new Trapd(lab.local, port, "").await(COLD_START, "INFORM");
    }

    @Test
    @Alone("it takes every core, and snmptrapd must lose no trap")
    void whenTenThousandSessionsFailEveryOneIsCoveredDespiteADeadTarget() {
        int count = 10_000;
        Trapd trapd = new Trapd(lab.local);
        String dead =
                "<target><name>dead</name><address>127.0.0.1</address><port>%d</port><type>inform</type><community>read</community></target>"
                        .formatted(Lab.freePort());
        String pseudowires = Config.many(count, Config.bfd("bfd-ach", 1_000_000, 8));
        Pe a = new Pe(lab.local, dead, Config.tunnel(lab.address(1), lab.address(2)) + pseudowires);
        Pe b = new Pe(lab.local, Config.tunnel(lab.address(2), lab.address(1)) + pseudowires);
        until(
                "every session is up",
                () -> a.snmp().walk(NetSnmp.BFD + ".11").stream()
                                .filter(line -> line.endsWith(": 4"))
                                .count()
                        == count);
        a.edit(Config.snmp(trapd.target()));
        b.daemon().close();
        for (String type : List.of(".1.3.6.1.2.1.222.0.2", ".1.3.6.1.2.1.10.246.0.1")) {
            eventually(() -> assertThat(covered(trapd.received(type))).as(type).isEqualTo(count));
        }
        trapd.await(NetSnmp.VCCVD + ".0.4");
    }

    private static int covered(List<String> traps) {
        BitSet indexes = new BitSet();
        Pattern range = Pattern.compile("\\.(\\d+) = INTEGER: 2\t\\S+\\.(\\d+) = INTEGER: 2");
        traps.stream()
                .flatMap(trap -> range.matcher(trap).results())
                .forEach(match -> indexes.set(Integer.parseInt(match.group(1)), Integer.parseInt(match.group(2)) + 1));
        return indexes.cardinality();
    }
}
