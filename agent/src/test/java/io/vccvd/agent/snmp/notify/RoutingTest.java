package io.vccvd.agent.snmp.notify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Rules;
import io.vccvd.yang.codec.ConfigFile;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

class RoutingTest {
    private static final String CREDENTIALS = """
            <community><name>a</name><secret>secret-a</secret></community>
            <community><name>b</name><secret>secret-b</secret></community>
            <user><name>a</name><auth-password>auth-phrase</auth-password><priv-password>priv-phrase</priv-password></user>""";
    private static final String BY_A = "<owner><community>a</community></owner>";
    private static final String BY_B = "<owner><community>b</community></owner>";
    private static final String TARGET_OF_A =
            "<target><name>t</name><address>192.0.2.9</address><parameters>p</parameters><tag>x</tag>" + BY_A
                    + "</target>";
    private static final String PARAMETERS_OF_A =
            "<parameters><name>p</name><community>a</community>" + BY_A + "</parameters>";
    private static final String NOTIFY_OF_A = "<notify><name>n</name><tag>x</tag>" + BY_A + "</notify>";
    private static final String NOTHING = "<filter><name>f</name><subtree><oid>2</oid></subtree>%s</filter>";
    private static final String PROFILE = "<filter-profile><name>p</name><filter>f</filter>%s</filter-profile>";

    private static Container snmp(String content) throws DataException {
        byte[] file = ("<system xmlns='urn:vccvd:system'><snmp>" + CREDENTIALS + content + "</snmp></system>")
                .getBytes(UTF_8);
        return Rules.check(ConfigFile.parse(file, Schema.get())
                        .edit()
                        .applyTo(Configuration.empty().root()))
                .root()
                .child("system/snmp");
    }

    private static Routing routing(String... content) throws DataException {
        return new Routing(snmp(String.join("", content)));
    }

    private static Set<String> route(Routing routing, OID type, List<OID> instances) {
        List<VariableBinding> bindings = instances.stream()
                .map(oid -> new VariableBinding(oid, Smi.integer(0)))
                .toList();
        return routing.route(new Notification(type, 0, bindings));
    }

    private static Set<String> reached(String... content) throws DataException {
        return route(routing(content), Delivery.EVENT, List.of());
    }

    @Test
    void aTargetNeedsItsThreeRowsInService() throws DataException {
        List<String> rows = List.of(TARGET_OF_A, PARAMETERS_OF_A, NOTIFY_OF_A);
        assertThat(reached(String.join("", rows))).containsExactly("t");
        for (String row : rows) {
            String others = rows.stream().filter(other -> !other.equals(row)).collect(joining());
            assertThat(reached(others)).isEmpty();
            assertThat(reached(others, row.replace("<owner>", "<enabled>false</enabled><owner>")))
                    .isEmpty();
        }
    }

    /** A SET cannot name another's row, but the other can make a row under a name that was used while it was free. */
    @Test
    void rowsThatAnotherMakesLaterHaveNoEffectOnATarget() throws DataException {
        assertThat(reached(
                        TARGET_OF_A,
                        NOTIFY_OF_A,
                        "<parameters><name>p</name><community>b</community>" + BY_B + "</parameters>"))
                .isEmpty();
        assertThat(reached(TARGET_OF_A, NOTIFY_OF_A, "<parameters><name>p</name><user>a</user></parameters>"))
                .isEmpty();
        assertThat(reached(
                        TARGET_OF_A,
                        NOTIFY_OF_A,
                        "<target><name>p</name><address>::1</address><community>b</community></target>"))
                .containsExactly("p");
        assertThat(reached(TARGET_OF_A, PARAMETERS_OF_A, NOTIFY_OF_A.replace(BY_A, BY_B)))
                .isEmpty();

        String whole = TARGET_OF_A + PARAMETERS_OF_A + NOTIFY_OF_A;
        assertThat(reached(whole, PROFILE.formatted(BY_A), NOTHING.formatted(BY_A)))
                .isEmpty();
        assertThat(reached(whole, PROFILE.formatted(BY_A), NOTHING.formatted("")))
                .isEmpty();
        assertThat(reached(whole, PROFILE.formatted(BY_A), NOTHING.formatted(BY_B)))
                .containsExactly("t");
        assertThat(reached(whole, PROFILE.formatted(BY_B), NOTHING.formatted(BY_B)))
                .containsExactly("t");
    }

    @Test
    void aTargetThatTwoRowsSelectIsOneTargetForInforms() throws DataException {
        String inform = "<notify><name>m</name><tag>x</tag><type>inform</type>%s</notify>";
        String whole = TARGET_OF_A + PARAMETERS_OF_A + NOTIFY_OF_A;
        assertThat(routing(whole, inform.formatted(BY_A)).targets())
                .extracting(Target::informs)
                .containsExactly(true);
        assertThat(routing(whole, inform.formatted(BY_B)).targets())
                .extracting(Target::informs)
                .containsExactly(false);
    }

    @Test
    void targetsWithOneAddressAndLongOrSpacedNamesStayApart() throws DataException {
        String target = "<target><name>%s</name><address>::1</address><community>a</community>%s</target>";
        String prefix = "é".repeat(40);
        assertThat(reached(
                        NOTHING.formatted(""),
                        target.formatted(prefix + "1", ""),
                        target.formatted(prefix + "2", "<filter>f</filter>"),
                        target.formatted("x y", ""),
                        target.formatted("x%20y", "<filter>f</filter>")))
                .containsExactlyInAnyOrder(prefix + "1", "x y");
    }

    @Test
    void aUserKeepsItsMasterKeysWhileItsInformTargetIsOutOfService() throws DataException {
        String rows =
                "<target><name>t</name><address>::1</address><parameters>p</parameters><tag>x</tag><enabled>false</enabled></target>"
                        + "<parameters><name>p</name><user>a</user></parameters><notify><name>n</name><tag>x</tag><type>%s</type></notify>";
        assertThat(TargetEntries.of(snmp(rows.formatted("inform"))).informingUsers())
                .containsExactly("a");
        assertThat(TargetEntries.of(snmp(rows.formatted("trap"))).informingUsers())
                .isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "<target>T<parameters>p</parameters></target> | the list parameters has no entry",
                "<target>T<parameters>t</parameters></target> | the list parameters has no entry",
                "<target>T<parameters>p</parameters></target>" + PARAMETERS_OF_A + " | has an owner",
                "<target>T<tag>x</tag></target> | parameters",
                "<target>T<parameters>p</parameters><type>inform</type>" + BY_A
                        + "</target> | type of its notify entry",
                "<target>T<parameters>p</parameters><filter>f</filter>" + BY_A
                        + "</target><filter><name>f</name></filter> | filter-profile",
                "<target>T<user>a</user><filter>f</filter></target><filter><name>f</name>" + BY_A
                        + "</filter> | has an owner",
                "<target>T<user>a</user></target><notify><name>t</name></notify> | rename one",
                "<parameters><name>p</name><user>a</user>" + BY_A + "</parameters> | their owner's credential",
                "<filter-profile><name>p</name><filter>f</filter></filter-profile> | has no entry",
                "<filter><name>f</name><subtree><oid>1.4294967296</oid></subtree></filter> | at most 4294967295"
            })
    void whatCouldNotWorkIsRefused(String content, String why) {
        assertThatThrownBy(() -> snmp(content.replace(">T<", "><name>t</name><address>::1</address><")))
                .hasMessageContaining(why);
    }

    private record Subtree(OID root, int mask, boolean included) {
        boolean matches(OID oid) {
            return oid.size() >= root.size()
                    && IntStream.range(0, root.size())
                            .allMatch(i -> (mask & (0x80 >> i)) == 0 || oid.get(i) == root.get(i));
        }
    }

    /** Against RFC 3413 §6, as it reads. */
    @Test
    void randomFiltersPassWhatTheStandardSays() throws DataException {
        Random random = new Random(3413);
        int passed = 0;
        for (int round = 0; round < 40; round++) {
            List<Subtree> filter = Stream.generate(() -> oid(random, 1 + random.nextInt(4)))
                    .distinct()
                    .limit(1 + random.nextInt(6))
                    .map(root -> new Subtree(root, 0xFF ^ (1 << random.nextInt(8)), random.nextInt(3) > 0))
                    .toList();
            Routing routing = routing(
                    "<target><name>t</name><address>::1</address><community>a</community><filter>f</filter></target>",
                    filter.stream()
                            .map(subtree -> "<subtree><oid>%s</oid><mask>%02x</mask><type>%s</type></subtree>"
                                    .formatted(
                                            subtree.root().toDottedString(),
                                            subtree.mask(),
                                            subtree.included() ? "included" : "excluded"))
                            .collect(joining("", "<filter><name>f</name>", "</filter>")));
            for (int time = 0; time < 25; time++) {
                OID type = oid(random, 3 + random.nextInt(3));
                List<OID> instances = new ArrayList<>();
                for (int count = random.nextInt(4); count > 0; count--) {
                    instances.add(oid(random, 3 + random.nextInt(3)));
                }
                boolean expected = verdict(filter, type).orElse(false)
                        && instances.stream()
                                .allMatch(instance -> verdict(filter, instance).orElse(true));
                assertThat(route(routing, type, instances).contains("t"))
                        .as("%s %s %s", filter, type, instances)
                        .isEqualTo(expected);
                passed += expected ? 1 : 0;
            }
        }
        assertThat(passed).isBetween(100, 900);
    }

    private static OID oid(Random random, int length) {
        return new OID(IntStream.range(0, length)
                .map(i -> i == 0 ? 1 : random.nextInt(2))
                .toArray());
    }

    private static Optional<Boolean> verdict(List<Subtree> filter, OID oid) {
        return filter.stream()
                .filter(subtree -> subtree.matches(oid))
                .max(Comparator.comparingInt((Subtree subtree) -> subtree.root().size())
                        .thenComparing(Subtree::root))
                .map(Subtree::included);
    }
}
