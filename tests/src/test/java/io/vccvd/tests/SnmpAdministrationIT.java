package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Mibs;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Targets and keys that are set with net-snmp's tools. The tests share one agent, which the last of them kills to see what
 * the others have left.
 */
@SideBySide
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class SnmpAdministrationIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String COLD_START = ".1.3.6.1.6.3.1.1.5.1";
    private static final String PW_DELETED = ".1.3.6.1.2.1.10.246.0.3";
    private static final String LONG_NAME = "the operator's target with a very long name";
    private static final String OTHER = "other-secret";
    private static final String NEW_PHRASE = "a new phrase";
    private static final List<String> USERS = Stream.of("sha-1", "sha-224", "sha-256", "sha-384", "sha-512")
            .flatMap(auth -> Stream.of(auth + "/aes-128", auth + "/aes-256"))
            .toList();

    private static Pe pe;
    private static Trapd operator;
    private static Trapd traps;
    private static Trapd informs;
    private static Daemon overIpv6;
    private static int trapPort;
    private static int informPort;
    private static int deletions;

    @BeforeAll
    static void start() {
        operator = new Trapd(LAB.local);
        trapPort = Lab.freePort();
        traps = new Trapd(LAB.local, trapPort, "authCommunity log " + Config.WRITE);
        informPort = Lab.freePort();
        informs = new Trapd(LAB.local, informPort, "");
        String users = USERS.stream()
                .map(name -> """
                        <user><name>%1$s</name><auth-protocol>%2$s</auth-protocol><priv-protocol>%3$s</priv-protocol>
                          <auth-password>%4$s</auth-password><priv-password>%4$s</priv-password><access>read-write</access></user>""".formatted(name, name.split("/", 2)[0], name.split("/", 2)[1], Config.AUTH))
                .collect(Collectors.joining());
        String more = """
                <user><name>reader</name><auth-password>%1$s</auth-password><priv-password>%1$s</priv-password></user>
                <community><name>other</name><secret>%2$s</secret><access>read-write</access></community>
                <filter><name>ops</name><subtree><oid>1.3.6.1.2.1.10.246</oid></subtree></filter>
                <target><name>for %2$s</name><address>127.0.0.1</address><port>%3$d</port><community>other</community>
                  <enabled>false</enabled></target>""".formatted(Config.AUTH, OTHER, trapPort);
        pe = new Pe(
                LAB.local,
                operator.target()
                        + operator.target(LONG_NAME, "<community>read</community><filter>ops</filter>")
                        + users
                        + more,
                Config.tunnel(LAB.address(1), LAB.address(2)) + Config.many(10, ""));
    }

    private static NetSnmp named(NetSnmp snmp) {
        return snmp.with(List.of(
                "-M",
                Needs.reference("mibs").toString(),
                "-m",
                "SNMPv2-TM:SNMP-TARGET-MIB:SNMP-NOTIFICATION-MIB:SNMP-USER-BASED-SM-MIB",
                "-Ir"));
    }

    private static NetSnmp nms() {
        return named(pe.snmp());
    }

    private static NetSnmp other() {
        return named(pe.snmp(List.of("-v2c", "-c", OTHER)));
    }

    /** A user whose name is its two protocols. */
    private static NetSnmp user(String name, String authPhrase, String privPhrase) {
        String[] protocols = (name.contains("/") ? name : "sha-256/aes-128")
                .replace("sha-1", "sha")
                .split("/", 2);
        return named(pe.snmp(List.of(
                "-v3",
                "-l",
                "authPriv",
                "-u",
                name,
                "-a",
                protocols[0],
                "-A",
                authPhrase,
                "-x",
                protocols[1],
                "-X",
                privPhrase)));
    }

    /** Sets the bindings of some rows in one PDU. */
    private static String set(NetSnmp snmp, List<?>... rows) {
        return snmp.set(Stream.of(rows).flatMap(List::stream).toArray());
    }

    /** Bindings in one row, from pairs of a column's name after the prefix, and a value of the column's type. */
    private static List<Object> row(String prefix, String name, Object... pairs) {
        List<Object> bindings = new ArrayList<>();
        for (int i = 0; i < pairs.length; i += 2) {
            String index = name.startsWith("\"") ? name : "'" + name + "'";
            String type = pairs[i].equals("TAddress") || pairs[i].equals("Mask") ? "x" : "=";
            bindings.addAll(List.of(prefix + pairs[i] + "." + index, type, pairs[i + 1]));
        }
        return bindings;
    }

    private static List<Object> address(String name, Object... pairs) {
        return row("snmpTargetAddr", name, pairs);
    }

    private static List<Object> wholeAddress(String name, int port, String parameters, String tags) {
        return address(
                name,
                "TDomain",
                "snmpUDPDomain",
                "TAddress",
                "7F000001%04X".formatted(port),
                "Params",
                parameters,
                "TagList",
                tags,
                "RowStatus",
                "createAndGo");
    }

    private static List<Object> parameters(String name, String securityName, boolean v3) {
        return row(
                "snmpTargetParams",
                name,
                "MPModel",
                v3 ? 3 : 1,
                "SecurityModel",
                v3 ? 3 : 2,
                "SecurityName",
                securityName,
                "SecurityLevel",
                v3 ? 3 : 1,
                "StorageType",
                "nonVolatile",
                "RowStatus",
                "createAndGo");
    }

    private static List<Object> notify(String name, String tag, String type) {
        return row("snmpNotify", name, "Tag", tag, "Type", type, "RowStatus", "createAndGo");
    }

    private static List<Object> profile(String parameters, String filter) {
        return row("snmpNotifyFilterProfile", parameters, "Name", filter, "RowStatus", "createAndGo");
    }

    private static List<Object> subtree(String filter, String oid, Object... pairs) {
        return row("snmpNotifyFilter", '"' + filter + '"' + oid, pairs);
    }

    /** Deletes the next pseudowire, and returns what marks its pwDeleted once the operator's two targets have that. */
    private static String provoke() {
        String mark = "Gauge32: " + (1000 + deletions);
        assertThat(pe.snmp().set(NetSnmp.PW + ".44." + ++deletions, "i", 6)).isEqualTo("ok");
        eventually(() -> assertThat(operator.received(PW_DELETED))
                .filteredOn(line -> line.contains(mark))
                .hasSize(2));
        return mark;
    }

    @Test
    @Order(1)
    void aTargetThatIsMadeInOnePduGetsTrapsWhileItIsInService() {
        assertThat(set(
                        nms(),
                        notify("nms", "mine", "trap"),
                        wholeAddress("nms", trapPort, "nms", "x mine"),
                        parameters("nms", Config.WRITE, false)))
                .isEqualTo("ok");
        String first = provoke();
        traps.await(PW_DELETED, first, "TRAP2", "community " + Config.WRITE);
        assertThat(nms().get("snmpTargetParamsSecurityName.'nms'")).isEqualTo("write");
        assertThat(pe.cli("show", "config", "--json").out().replaceAll("\\s", ""))
                .contains("\"parameters\":\"nms\",\"tag\":[\"x\",\"mine\"],\"owner\":{\"community\":\"write\"}");

        assertThat(set(nms(), address("nms", "TAddress", "7F0000020001"))).startsWith("inconsistentValue");
        assertThat(set(nms(), address("nms", "RowStatus", "notInService"))).isEqualTo("ok");
        String missed = provoke();
        assertThat(set(nms(), address("nms", "RowStatus", "active"))).isEqualTo("ok");
        traps.await(PW_DELETED, provoke());
        assertThat(traps.received(PW_DELETED)).hasSize(2).noneMatch(line -> line.contains(missed));
    }

    @Test
    @Order(2)
    void aUserRegistersForInformsStepByStepAndThenCannotChangeItsKey() {
        NetSnmp user = named(pe.snmpV3());
        assertThat(set(user, address("v3", "RowStatus", "createAndWait"))).isEqualTo("ok");
        assertThat(user.get("snmpTargetAddrRowStatus.'v3'")).isEqualTo("3");
        assertThat(set(user, address("v3", "RowStatus", "active"))).startsWith("inconsistentValue");
        Stream.of(
                        address("v3", "TAddress", "7F000001%04X".formatted(informPort)),
                        address("v3", "TDomain", ".1.3.6.1.2.1.100.1.1"),
                        address("v3", "Params", "v3", "TagList", "mine"))
                .forEach(step -> assertThat(set(user, step)).isEqualTo("ok"));
        assertThat(user.get("snmpTargetAddrRowStatus.'v3'")).isEqualTo("2");
        Stream.of(address("v3", "RowStatus", "active"), notify("v3", "mine", "inform"), parameters("v3", "nms", true))
                .forEach(step -> assertThat(set(user, step)).isEqualTo("ok"));
        pe.daemon().awaitOutput("target \"v3\" gets no notifications until");
        String mark = provoke();
        informs.await(PW_DELETED, mark, "INFORM, SNMP v3, user nms");
        // The community's target has the same tag, but it is not the user's to make an inform target of.
        traps.await(PW_DELETED, mark, "TRAP2");

        assertThat(user.run("snmpusm", "passwd", Config.AUTH, NEW_PHRASE).all()).contains("inconsistentValue");
        pe.daemon().awaitOutput("an inform target names it");
    }

    @Test
    @Order(3)
    void aTargetOverIpv6UsesExistingParametersAndAnOperatorsTag() {
        int port = Lab.freePort();
        Path config = LAB.file("six.conf", "authCommunity log " + Config.WRITE + "\ndisableAuthorization yes\n");
        ProcessBuilder builder =
                LAB.local.builder("snmptrapd", "-f", "-n", "-Lo", "-C", "-c", config, "-Onet", "udp6:[::1]:" + port);
        builder.environment().put("SNMP_PERSISTENT_DIR", LAB.path("six").toString());
        overIpv6 = LAB.own(new Daemon(builder, LAB)).awaitOutput("NET-SNMP version");
        List<Object> rest = address(
                "six",
                "TAddress",
                "%032X%04X".formatted(1, port),
                "Params",
                "nms",
                "TagList",
                "trapd",
                "RowStatus",
                "createAndGo");
        assertThat(set(nms(), address("six", "TDomain", "snmpUDPDomain"), rest)).startsWith("inconsistentValue");
        assertThat(set(nms(), address("six", "TDomain", ".1.3.6.1.2.1.100.1.2"), rest))
                .isEqualTo("ok");
        overIpv6.awaitOutput(provoke());
    }

    @Test
    @Order(4)
    void aFilterHoldsBackANotificationByItsNameOrByABinding() {
        // The mask leaves the column open, so this is any column of pwTable in the next pseudowire's row.
        String nextRow = NetSnmp.PW + ".0." + (deletions + 1);
        assertThat(set(
                        nms(),
                        profile("nms", "f"),
                        subtree("f", ".1.3.6.1", "RowStatus", "createAndGo"),
                        subtree("f", nextRow, "Mask", "FFEF", "Type", "excluded", "RowStatus", "createAndGo")))
                .isEqualTo("ok");
        String byBinding = provoke();
        assertThat(set(nms(), subtree("f", PW_DELETED, "Type", "excluded", "RowStatus", "createAndGo")))
                .isEqualTo("ok");
        String byName = provoke();
        assertThat(set(nms(), subtree("f", PW_DELETED, "RowStatus", "destroy"))).isEqualTo("ok");
        traps.await(PW_DELETED, provoke());
        assertThat(traps.output()).doesNotContain(byBinding, byName);
        assertThat(operator.received(COLD_START))
                .as("one of its two targets has a filter")
                .hasSize(1);
    }

    @Test
    @Order(5)
    void nobodyChangesAnothersRowOrSendsWithAnothersCredential() {
        List<String> before = pe.snmp().walk(".1.3.6.1.6.3.13");
        Stream.of(
                        address("nms", "RowStatus", "destroy"),
                        address("nms", "TagList", "none"),
                        address("trapd", "RowStatus", "notInService"),
                        row("snmpTargetParams", "nms", "RowStatus", "destroy"),
                        row("snmpNotify", "trapd", "Type", "inform"),
                        profile("v3", "g"),
                        profile("trapd", "g"),
                        subtree("f", ".1.3", "Type", "excluded", "RowStatus", "createAndGo"),
                        subtree("ops", ".1.3", "Type", "excluded", "RowStatus", "createAndGo"))
                .forEach(bindings ->
                        assertThat(set(other(), bindings)).as("%s", bindings).startsWith("noAccess"));
        Stream.of(
                        wholeAddress("mine", trapPort, "nms", "trapd"),
                        wholeAddress("mine", trapPort, "trapd", "trapd"),
                        parameters("mine", "write", false),
                        parameters("mine", "nms", true),
                        profile("mine", "f"))
                .forEach(bindings ->
                        assertThat(set(other(), bindings)).as("%s", bindings).startsWith("inconsistentValue"));
        assertThat(pe.snmp().walk(".1.3.6.1.6.3.13")).isNotEmpty().isEqualTo(before);
    }

    @Test
    @Order(6)
    void aPrincipalHasSixteenRowsInATableAndTheyGoWithIt() {
        List<Object> sixteen = IntStream.range(0, 16)
                .boxed()
                .flatMap(i -> notify("n" + i, "t", "trap").stream())
                .toList();
        assertThat(set(other(), sixteen, notify("more", "t", "trap"))).startsWith("resourceUnavailable");
        NetSnmp user = user(USERS.getFirst(), Config.AUTH, Config.AUTH);
        assertThat(set(user, sixteen)).isEqualTo("ok");
        assertThat(set(user, row("snmpNotify", "more", "RowStatus", "createAndWait")))
                .startsWith("resourceUnavailable");
        assertThat(set(user, notify("more", "t", "trap"), row("snmpNotify", "n0", "RowStatus", "destroy")))
                .isEqualTo("ok");

        pe.edit(Config.snmp(
                "<community><name>brief</name><secret>brief-secret</secret><access>read-write</access></community>"));
        assertThat(set(named(pe.snmp(List.of("-v2c", "-c", "brief-secret"))), parameters("brief", "brief", false)))
                .isEqualTo("ok");
        pe.edit(Config.snmp("<community " + Config.NC + "='delete'><name>brief</name></community>"));
        assertThat(nms().get("snmpTargetParamsRowStatus.'brief'")).startsWith("No Such Instance");
    }

    @Test
    @Order(7)
    void snmptableShowsEveryTableToThoseWhoMayWriteAndNoSecret() {
        Mibs mibs = new Mibs(LAB.local);
        String all = Stream.of(
                        "snmpTargetAddrTable",
                        "snmpTargetParamsTable",
                        "snmpNotifyTable",
                        "snmpNotifyFilterProfileTable",
                        "snmpNotifyFilterTable",
                        "usmUserTable")
                .map(table -> nms().with(List.of("-Ci", "-Cf", "|")).must("snmptable", table))
                .collect(Collectors.joining());
        assertThat(all)
                .contains("'trapd'|1|2|read|noAuthNoPriv|readOnly|active", "'v3'|3|3|nms|authPriv|nonVolatile|active")
                .contains("'v3'|mine|inform|nonVolatile|active", "'nms'|f|nonVolatile|active", "'127.0.0.1#" + trapPort)
                .containsPattern("the operator.s ~[0-9a-f]{16}'\\|ops\\|readOnly")
                .contains("\"reader\"|reader|")
                .doesNotContain("No entries", "|?", Config.READ, Config.WRITE, OTHER, "$key$");
        List<String> walk = pe.snmp().with(List.of("-Oxe")).walk(".1.3.6.1.6.3");
        assertThat(mibs.objects("SNMP-NOTIFICATION-MIB"))
                .filteredOn(object -> object.access().equals("readwrite"))
                .hasSize(11)
                .allSatisfy(object -> {
                    assertThat(walk)
                            .anyMatch(line -> line.startsWith(object.oid() + ".") && line.contains(object.wireType()));
                    assertThat(pe.snmp().set(object.oid() + ".0", "a", "192.0.2.1"))
                            .startsWith("wrongType");
                });
        assertThat(named(pe.snmp(List.of("-v2c", "-c", Config.READ))).must("snmptable", "snmpTargetAddrTable"))
                .contains("No entries");
    }

    @Test
    @Order(8)
    void aUserOfAnyAlgorithmsChangesItsOwnKeysAndNobodyElses() {
        for (String name : USERS) {
            assertThat(user(name, Config.AUTH, Config.AUTH).must("snmpusm", "passwd", Config.AUTH, Config.PRIV))
                    .contains("successfully changed");
            // With a name, it sets the columns that are meant for other users' keys.
            user(name, Config.PRIV, Config.PRIV).must("snmpusm", "-Ca", "passwd", Config.PRIV, NEW_PHRASE, name);
        }
        NetSnmp user = user(USERS.get(4), NEW_PHRASE, Config.PRIV);
        assertThat(user.run("snmpusm", "passwd", Config.AUTH, NEW_PHRASE, "nms").all())
                .contains("noAccess");
        assertThat(user.run("snmpusm", "create", "clone", "nms").all()).contains("notWritable");
        assertThat(user("reader", Config.AUTH, Config.AUTH)
                        .run("snmpusm", "passwd", Config.AUTH, NEW_PHRASE)
                        .all())
                .contains("noAccess");
        assertThat(set(
                        user,
                        parameters("late", USERS.get(4), true),
                        notify("late", "late", "inform"),
                        wholeAddress("late", informPort, "late", "late")))
                .startsWith("inconsistentValue");
        pe.daemon().awaitOutput("an inform needs a key for its receiver");

        String lock = user.get("usmUserSpinLock.0");
        assertThat(user.set("usmUserSpinLock.0", "i", lock)).isEqualTo("ok");
        assertThat(user.set("usmUserSpinLock.0", "i", lock)).startsWith("inconsistentValue");
    }

    @Test
    @Order(9)
    void theManualsCommandsRegisterAFilteredTarget() {
        int port = Lab.freePort();
        Trapd trapd = new Trapd(
                LAB.local,
                port,
                "disableAuthorization yes\ncreateUser -e 0x%s nms SHA-256 %s AES %s"
                        .formatted(
                                pe.snmp()
                                        .with(List.of("-Ox", "--hexOutputLength=0"))
                                        .get(".1.3.6.1.6.3.10.2.1.1.0")
                                        .replace(" ", ""),
                                Config.AUTH,
                                Config.PRIV));
        List<String> commands = Pattern.compile("(?s)snmpset \\$NMS (.*?)```")
                .matcher(Lab.read(Needs.ROOT.resolve("docs/snmp.md")))
                .results()
                .map(match -> match.group(1).replace("C000023C00A2", "7F000001%04X".formatted(port)))
                .toList();
        assertThat(commands).hasSize(2);
        for (String bindings : commands) {
            assertThat(named(pe.snmpV3()).set((Object[]) bindings.replace("\\\n", " ")
                            .replace("\\", "")
                            .strip()
                            .split("\\s+", -1)))
                    .isEqualTo("ok");
        }
        trapd.await(PW_DELETED, provoke(), "TRAP2, SNMP v3, user nms");
    }

    @Test
    @Order(10)
    void allOfItSurvivesABackupAndAKill() {
        String config = pe.cli("show", "config").out();
        Host.Result loaded = pe.cli("load", "--replace", LAB.file("backup.xml", config));
        assertThat(loaded.status()).as(loaded.all()).isZero();
        pe.killAndRestart();
        traps.await(COLD_START, "TRAP2");
        informs.await(COLD_START, "INFORM");
        overIpv6.awaitOutput(COLD_START);
        assertThat(pe.cli("show", "config").out()).isEqualTo(config);
        for (String name : USERS) {
            assertThat(user(name, NEW_PHRASE, Config.PRIV).get(".1.3.6.1.2.1.1.1.0"))
                    .startsWith("vccvd");
            assertThat(user(name, Config.AUTH, Config.AUTH)
                            .run("snmpget", ".1.3.6.1.2.1.1.1.0")
                            .all())
                    .contains("Authentication failure");
        }
        assertThat(set(nms(), address("six", "RowStatus", "destroy"))).isEqualTo("ok");
        assertThat(nms().get("snmpTargetAddrRowStatus.'six'")).startsWith("No Such Instance");
    }
}
