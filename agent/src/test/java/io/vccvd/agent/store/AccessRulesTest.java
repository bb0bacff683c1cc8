package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class AccessRulesTest {
    private static final Origin GUEST = new Origin("guest", 3, Optional.empty(), false);
    private static final String USERS = TestStore.system(
            "<user><name>guest</name><authorized-key>k1</authorized-key><authorized-key>guest</authorized-key></user>"
                    + "<user><name>other</name><password>$0$secret-one</password></user>");

    private static Container parse(String xml) throws DataException {
        return EditReader.data(
                XmlParser.parse(("<config>" + xml + "</config>").getBytes(UTF_8)),
                Schema.get().root(),
                EditReader.Content.CONFIG);
    }

    private static String repeated(int count, IntFunction<String> piece) {
        return IntStream.range(0, count).mapToObj(piece).collect(joining());
    }

    private static String pseudowires(int count, int mtu) {
        return "<pseudowires xmlns='urn:vccvd:pseudowire'>"
                + repeated(
                        count,
                        i -> "<pseudowire><name>pw" + i + "</name><mtu>" + mtu
                                + "</mtu><vccv><enabled>true</enabled></vccv></pseudowire>")
                + "</pseudowires>";
    }

    private static String nacm(String content) {
        return "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm' xmlns:p='urn:vccvd:pseudowire' xmlns:s='urn:vccvd:system'>"
                + "<groups><group><name>g</name><user-name>guest</user-name></group></groups>" + content + "</nacm>";
    }

    private static String list(String name, String group, String rules) {
        return "<rule-list><name>" + name + "</name><group>" + group + "</group>" + rules + "</rule-list>";
    }

    private static String rule(int name, String what, String action) {
        return "<rule><name>" + name + "</name>" + what + "<action>" + action + "</action></rule>";
    }

    private static String xml(Container tree) {
        return XmlWriter.toString(xml -> xml.children(tree));
    }

    @Test
    void userStandsForTheSessionsUserAndIsStoredAsItWasGiven() throws DataException {
        String rules = nacm(list(
                "l",
                "g",
                rule(1, "<path>/s:system/s:user[s:name = $USER]</path>", "permit")
                        + rule(2, "<path>/s:system/s:user</path>", "deny")));
        Container before = parse(USERS + rules);
        assertThat(xml(before)).contains("name=$USER]");
        assertThat(parse(xml(before))).isEqualTo(before);
        Access access = Access.of(GUEST, before);
        assertThat(xml(access.readable(before))).contains("k1").doesNotContain("other");
        access.checkChange(before, parse(USERS.replace("k1", "k2") + rules));
        assertThatThrownBy(() -> access.checkChange(before, parse(USERS.replace("one", "two") + rules)))
                .hasMessageContaining("may not update");

        Container quoted = parse(USERS + rules.replace("$USER", "'$USER'"));
        assertThat(xml(Access.of(GUEST, quoted).readable(quoted))).doesNotContain("k1");
    }

    @Test
    void theCostOfReadingAndWritingDoesNotGrowWithTheRules() throws DataException {
        String rules = nacm("<write-default>permit</write-default>"
                + list(
                        "l",
                        "g",
                        repeated(
                                        500,
                                        i -> rule(
                                                i,
                                                "<path>/p:pseudowires/p:pseudowire[p:name='pw" + i + "']/p:vccv</path>",
                                                "deny"))
                                + repeated(500, i -> rule(500 + i, "<module-name>m" + i + "</module-name>", "deny"))));
        Container tree = parse(pseudowires(1000, 1500) + rules);
        Access access = Access.of(GUEST, tree);
        assertThat(xml(access.readable(tree)).split("<vccv>", -1)).hasSize(500 + 1);
        access.checkChange(tree, parse(pseudowires(1000, 1400) + rules));
        assertThat(access.rulesTried()).isLessThan(5000);
    }

    /** The judge tries every rule on every node, as RFC 8341 §3.4.5 is written. */
    @Test
    void randomRulesHideWhatTheRfcSays() throws DataException {
        Random random = new Random(1);
        List<String> paths = List.of(
                "/",
                "/p:pseudowires",
                "/p:pseudowires/p:pseudowire",
                "/p:pseudowires/p:pseudowire[p:name='pw1']",
                "/p:pseudowires/p:pseudowire[p:name='pw1']/p:name",
                "/p:pseudowires/p:pseudowire[p:name='pw2']/p:vccv",
                "/p:pseudowires/p:pseudowire/p:vccv/p:enabled",
                "/p:pseudowires/p:pseudowire/p:mtu",
                "/s:system",
                "/s:system/s:user[s:name=$USER]",
                "/s:system/s:user/s:password",
                "/s:system/s:user/s:authorized-key[.='k1']",
                "/s:system/s:user[s:name='guest']/s:authorized-key[.=$USER]");
        List<String> extras = List.of(
                "", "", "", "<module-name>vccvd-system</module-name>", "<access-operations>update</access-operations>");
        IntFunction<String> anyRule = name -> rule(
                name,
                extras.get(random.nextInt(extras.size()))
                        + switch (random.nextInt(12)) {
                            case 0 -> "";
                            case 1 -> "<rpc-name>*</rpc-name>";
                            default -> "<path>" + paths.get(random.nextInt(paths.size())) + "</path>";
                        },
                random.nextInt(3) == 0 ? "deny" : "permit");
        for (int round = 0; round < 500; round++) {
            Container tree = parse(USERS
                    + pseudowires(3, 1500)
                    + nacm("<read-default>" + (round % 3 == 0 ? "deny" : "permit") + "</read-default>"
                            + repeated(
                                    3,
                                    i -> list(
                                            "l" + (9 - i),
                                            List.of("g", "*", "h").get(random.nextInt(3)),
                                            repeated(random.nextInt(8), anyRule)))));
            Access access = Access.of(GUEST, tree);
            String expected = xml(Trees.prune(tree, DataPath.root(Schema.get()), (path, _) -> mayRead(tree, path)));
            assertThat(xml(access.readable(tree))).as(xml(tree)).isEqualTo(expected);
            assertThat(xml(access.readable(access.withoutHiddenEntries(tree)))).isEqualTo(expected);
        }
    }

    private static boolean mayRead(Container tree, DataPath path) {
        return tree.list("nacm/rule-list").stream()
                .filter(list -> !list.values("group").contains("h"))
                .flatMap(list -> list.list("rule").stream())
                .filter(rule -> !rule.has("rpc-name") && !rule.has("access-operations"))
                .filter(rule -> List.of("*", path.schema().module().name()).contains(rule.text("module-name")))
                .filter(rule -> isWithin(path, rule.optional("path").orElse("/").replace("$USER", "'guest'")))
                .findFirst()
                .map(rule -> rule.text("action").equals("permit"))
                .orElse(!path.schema().isSecret()
                        && tree.text("nacm/read-default").equals("permit"));
    }

    private static boolean isWithin(DataPath path, String prefix) {
        List<InstancePath.Step> steps = path.toInstancePath().steps();
        List<InstancePath.Step> wanted = InstancePath.of(prefix, Schema.get()).steps();
        return steps.size() >= wanted.size()
                && IntStream.range(0, wanted.size())
                        .allMatch(i -> steps.get(i).node().equals(wanted.get(i).node())
                                && steps.get(i)
                                        .keys()
                                        .entrySet()
                                        .containsAll(wanted.get(i).keys().entrySet()));
    }
}
