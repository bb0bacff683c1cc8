package io.vccvd.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** SNMP-VIEW-BASED-ACM-MIB and SNMP-COMMUNITY-MIB, as net-snmp reads them. */
@SideBySide
class SnmpAccessIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String MODULES = ".1.3.6.1.6.3";
    private static final String LONG_NAME = "the-operations-centre-in-the-north-of-town";

    private static Pe pe;

    @BeforeAll
    static void start() {
        pe = new Pe(LAB.local, """
                <view><name>system</name><include>1.3.6.1.2.1.1</include><exclude>1.3.6.1.2.1.1.9</exclude></view>
                <community><name>lab</name><secret>kumquat</secret><view>system</view><source>127.0.0.0/8</source></community>
                <community><name>%s</name><secret>medlar</secret></community>
                <community><name>quince-ro</name><secret>quince</secret></community>""".formatted(LONG_NAME), "");
    }

    private static List<String> table(String name) {
        return pe.snmpV3()
                .with(List.of(
                        "-M",
                        Needs.reference("mibs").toString(),
                        "-m",
                        "SNMP-VIEW-BASED-ACM-MIB:SNMP-COMMUNITY-MIB",
                        "-CHif",
                        "|"))
                .must("snmptable", name)
                .replace("\"", "")
                .lines()
                .toList();
    }

    private static NetSnmp community(String secret) {
        return pe.snmp(List.of("-v2c", "-c", secret));
    }

    @Test
    void snmptableShowsTheConfiguration() {
        assertThat(table("vacmContextTable")).containsExactly("|");
        assertThat(table("vacmSecurityToGroupTable"))
                .contains("1.lab|lab|readOnly|active", "2.lab|lab|readOnly|active", "3.nms|nms|readOnly|active");
        assertThat(table("vacmAccessTable"))
                .contains(
                        "lab..2.noAuthNoPriv|exact|system||system|readOnly|active",
                        "nms..3.authPriv|exact|all|all|all|readOnly|active");
        assertThat(table("vacmViewTreeFamilyTable"))
                .contains(
                        "system.7.1.3.6.1.2.1.1||included|readOnly|active",
                        "system.8.1.3.6.1.2.1.1.9||excluded|readOnly|active");
        assertThat(String.join("\n", table("snmpCommunityTable")))
                .containsPattern("(?s)'lab'\\|\\|lab\\|80 00 7E D9 05[^|]*\\|\\|sources-\\d\\|readOnly\\|active")
                .containsPattern("'the-operations-~[0-9a-f]{16}'");
        assertThat(table("snmpTargetAddrTable"))
                .singleElement()
                .asString()
                .contains("|7F 00 00 00 00 00 |", "|sources-");
        assertThat(table("snmpTargetAddrExtTable")).singleElement().asString().endsWith("|FF 00 00 00 00 00 |65507");
        assertThat(pe.snmp().walk(".1.3.6.1.2.1.1.9.1.2"))
                .map(line -> line.replaceFirst(".*OID: ", ""))
                .contains(MODULES + ".12", MODULES + ".13", MODULES + ".15", MODULES + ".16", MODULES + ".18");
    }

    @Test
    void aReadOnlyPrincipalSeesOnlyTheEnginesScalars() {
        assertThat(community("medlar").walk(MODULES))
                .map(line -> line.substring(MODULES.length(), line.indexOf(' ')))
                .contains(".10.2.1.1.0", ".12.1.5.0", ".15.1.1.5.0")
                .allMatch(name ->
                        name.matches("\\.(1\\.1\\.6\\.1|1[01]\\.2\\.1\\.\\d|12\\.1\\.[45]|15\\.1\\.1\\.\\d)\\.0"));
    }

    @Test
    void noCommunityStringIsInAValueOrAnIndex() {
        String all = String.join(
                "\n", pe.snmpV3().with(List.of("-Ox", "--hexOutputLength=0")).walk(MODULES));
        assertThat(all).contains(inValue("lab"), inIndex("lab"));
        for (String secret : List.of("kumquat", "medlar", "quince", Config.READ, Config.WRITE)) {
            assertThat(all).doesNotContain(inValue(secret), inIndex(secret));
        }
    }

    private static String inValue(String text) {
        return HexFormat.ofDelimiter(" ").withUpperCase().formatHex(text.getBytes(UTF_8));
    }

    private static String inIndex(String text) {
        return text.chars().mapToObj(octet -> "." + octet).collect(Collectors.joining());
    }

    @Test
    void nobodyChangesAccessOverSnmp() {
        String lab = inIndex("lab");
        NetSnmp chief = pe.snmpV3();
        assertThat(chief.set(MODULES + ".18.1.1.1.2" + lab, "s", "mine")).startsWith("notWritable");
        assertThat(chief.set(MODULES + ".18.1.1.1.8" + inIndex("new"), "i", 4)).startsWith("notWritable");
        assertThat(chief.set(MODULES + ".16.1.2.1.3.2.3" + lab, "s", "nms")).startsWith("notWritable");
        assertThat(chief.set(MODULES + ".16.1.4.1.9.3" + lab + ".0.2.1", "i", 6))
                .startsWith("notWritable");
        String source = chief.walk(MODULES + ".12.1.2.1.9").getFirst().split(" ", 2)[0];
        assertThat(chief.set(source, "i", 6)).startsWith("noAccess");
        assertThat(community("kumquat").get(".1.3.6.1.2.1.1.1.0")).startsWith("vccvd");
    }

    @Test
    void aChangeShowsAndHoldsAtOnce() {
        String group = MODULES + ".16.1.2.1.3.2.4" + inIndex("late");
        String late = "<community %s><name>late</name><secret>sloe</secret>%s</community>";
        pe.edit(Config.snmp(late.formatted("", "")));
        assertThat(community("sloe").get(group)).startsWith("No Such Object");
        pe.edit(Config.snmp(late.formatted("", "<access>read-write</access>")));
        assertThat(community("sloe").get(group)).isEqualTo("late");
        pe.edit(Config.snmp(late.formatted(Config.NC + "='delete'", "")));
        assertThat(pe.snmpV3().get(group)).startsWith("No Such Instance");
    }
}
