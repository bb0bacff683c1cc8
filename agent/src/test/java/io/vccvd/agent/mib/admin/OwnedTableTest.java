package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.mibs.SnmpNotificationMib.FILTER_ENTRY;
import static io.vccvd.mibs.SnmpNotificationMib.FILTER_PROFILE_ENTRY;
import static io.vccvd.mibs.SnmpNotificationMib.NOTIFY_ENTRY;
import static io.vccvd.mibs.SnmpTargetMib.ADDR_ENTRY;
import static io.vccvd.mibs.SnmpTargetMib.PARAMS_ENTRY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.snmp4j.agent.mo.snmp.RowStatus.active;
import static org.snmp4j.agent.mo.snmp.RowStatus.createAndGo;
import static org.snmp4j.agent.mo.snmp.RowStatus.createAndWait;
import static org.snmp4j.agent.mo.snmp.RowStatus.destroy;
import static org.snmp4j.agent.mo.snmp.RowStatus.notInService;
import static org.snmp4j.agent.mo.snmp.RowStatus.notReady;
import static org.snmp4j.agent.mo.snmp.TransportDomains.snmpUDPDomain;
import static org.snmp4j.agent.mo.snmp.TransportDomains.transportDomainUdpIpv6;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.mibs.SnmpNotificationMib;
import io.vccvd.mibs.SnmpTargetMib;
import io.vccvd.yang.data.Container;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.PDU;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** Rows of the target and notification tables, set by the community c and the user nms. The target t is the operator's. */
class OwnedTableTest {
    private static final Variable IPV4 = new OctetString(HexFormat.of().parseHex("c000020900a2"));
    private static final Variable IPV6 =
            new OctetString(HexFormat.of().parseHex("20010db8" + "0".repeat(23) + "900a2"));
    private static final List<String> LISTS = List.of("target", "parameters", "notify", "filter-profile", "filter");

    private TestAgent agent;
    private Principal community;
    private Principal user;

    @BeforeEach
    void start(@TempDir Path state) throws Exception {
        agent = new TestAgent(state);
        community = Principal.allIn(snmp()).getFirst();
        user = Principal.allIn(snmp()).getLast();
    }

    @AfterEach
    void stop() throws Exception {
        agent.close();
    }

    private Container snmp() {
        return agent.objects.datastore().running().system().child("snmp");
    }

    private static VariableBinding at(OID entry, int column, String name, Variable value) {
        return new VariableBinding(Index.join(Smi.below(entry, column), Index.implied(name)), value);
    }

    private static VariableBinding address(int column, Variable value) {
        return at(ADDR_ENTRY, column, "a", value);
    }

    private static VariableBinding status(int value) {
        return address(9, integer(value));
    }

    private Variable status() {
        return agent.server.mib().get(status(0).getOid());
    }

    private int set(Principal principal, VariableBinding... bindings) {
        List<SetRequest.Assignment> assignments = Stream.of(bindings)
                .map(binding -> new SetRequest.Assignment(
                        agent.server.mib().columns().stream()
                                .filter(column -> binding.getOid().startsWith(column.oid()))
                                .findAny()
                                .orElseThrow(),
                        binding))
                .toList();
        try (SetRequest request = new SetRequest(principal, InetAddress.getLoopbackAddress())) {
            request.prepare(assignments, agent.objects.datastore());
            request.commit();
            return PDU.noError;
        } catch (SnmpError e) {
            return e.status();
        }
    }

    private int setWhole(int status) {
        return set(community, address(2, snmpUDPDomain), address(3, IPV4), address(7, text("t")), status(status));
    }

    /** Other principals read these rows, and an alarm names its target to everybody. */
    @Test
    void aCommunityCannotPutItsOwnStringInANameOrATag() {
        assertThat(set(community, at(ADDR_ENTRY, 9, "traphost.Secret.1", integer(5))))
                .isEqualTo(PDU.inconsistentName);
        assertThat(set(community, address(6, text("one secret")), status(5))).isEqualTo(PDU.inconsistentValue);
        assertThat(set(community, address(7, text("for-secret")), status(5))).isEqualTo(PDU.inconsistentValue);
        assertThat(set(user, at(ADDR_ENTRY, 9, "traphost.secret.1", integer(5))))
                .as("a refusal would tell another principal that it has guessed the string")
                .isEqualTo(PDU.noError);
    }

    @Test
    void parametersCannotTakeANameThatAnothersFilterProfileHas() {
        OID profile = SnmpNotificationMib.FILTER_PROFILE_ENTRY;
        assertThat(set(user, at(profile, 1, "later", text("f")), at(profile, 3, "later", integer(4))))
                .isEqualTo(PDU.noError);
        VariableBinding creation = at(SnmpTargetMib.PARAMS_ENTRY, 7, "later", integer(5));
        assertThat(set(community, creation)).isEqualTo(PDU.noAccess);
        assertThat(set(user, creation)).isEqualTo(PDU.noError);
    }

    /** Each of its traps would carry the new secret to whoever knew the old one. */
    @Test
    void aNewSecretTakesTheTargetsThatTheOldOneMadeOutOfService() throws Exception {
        assertThat(setWhole(4)).isEqualTo(PDU.noError);
        agent.edit(TestAgent.snmp("<community><name>c</name><source>127.0.0.0/8</source></community>"));
        assertThat(status()).isEqualTo(integer(1));

        agent.edit(TestAgent.snmp("<community><name>c</name><secret>another</secret></community>"));
        assertThat(status()).isEqualTo(integer(2));
        assertThat(snmp().list("target").get("t").orElseThrow().flag("enabled"))
                .as("the operator's")
                .isTrue();

        assertThat(set(community, status(1))).isEqualTo(PDU.noError);
        assertThat(status()).isEqualTo(integer(1));
    }

    /** The table in the description of RFC 2579's RowStatus. A state of 0 is a row that does not exist. */
    @Test
    void eachStatusDoesWhatTheStandardSaysInEachState() {
        int refused = -1;
        int[] wanted = {createAndGo, createAndWait, active, notInService, destroy};
        int[] states = {0, notReady, notInService, active};
        int[][] results = {
            {refused, refused, refused, refused},
            {notReady, refused, refused, refused},
            {refused, refused, active, active},
            {refused, refused, notInService, notInService},
            {0, 0, 0, 0}
        };
        for (int action = 0; action < wanted.length; action++) {
            for (int state = 0; state < states.length; state++) {
                set(community, status(destroy));
                switch (states[state]) {
                    case notReady -> set(community, status(createAndWait));
                    case notInService -> setWhole(createAndWait);
                    case active -> setWhole(createAndGo);
                    default -> {}
                }
                int result = results[action][state];
                int after = result == refused ? states[state] : result;
                assertThat(set(community, status(wanted[action])))
                        .as("%d in %d", wanted[action], states[state])
                        .isEqualTo(result == refused ? PDU.inconsistentValue : PDU.noError);
                assertThat(status()).isEqualTo(after == 0 ? Null.noSuchInstance : integer(after));
                assertThat(snmp().list("target").get("a").isPresent())
                        .isEqualTo(after == active || after == notInService);
            }
        }
    }

    @Test
    void aDraftIsItsMakersForFiveMinutesOrUntilTheOperatorTakesItsName() throws Exception {
        assertThat(set(community, status(createAndWait))).isZero();
        agent.clock.advance(Duration.ofSeconds(299));
        assertThat(set(user, status(destroy))).isEqualTo(PDU.noAccess);
        agent.clock.advance(Duration.ofSeconds(1));
        assertThat(set(user, status(createAndWait))).isZero();

        agent.edit(
                TestAgent.snmp("<target><name>a</name><address>192.0.2.1</address><community>c</community></target>"));
        assertThat(status()).isEqualTo(integer(active));
        assertThat(set(user, status(destroy))).isEqualTo(PDU.noAccess);
    }

    @Test
    void aRowChangesItsFamilyAColumnAtATimeAndKeepsWhatSnmpDoesNotShow() throws Exception {
        assertThat(setWhole(createAndGo)).isZero();
        agent.edit(TestAgent.snmp("<target><name>a</name><timeout>105</timeout></target>"));
        assertThat(set(community, address(2, transportDomainUdpIpv6), address(3, IPV6)))
                .isEqualTo(PDU.inconsistentValue);
        assertThat(set(community, status(notInService), address(4, integer(11))))
                .isZero();
        assertThat(set(community, address(3, IPV6))).isZero();
        assertThat(status()).isEqualTo(integer(notReady));
        assertThat(set(community, address(2, transportDomainUdpIpv6), status(active)))
                .isZero();
        Container target = snmp().list("target").get("a").orElseThrow();
        assertThat(Stream.of("address", "timeout", "enabled").map(target::text))
                .containsExactly("2001:db8::9", "105", "true");
    }

    @Test
    void aNameOrAValueThatTheConfigurationCannotHoldIsRefused() {
        for (String name : List.of("", " a", "a\n", "a".repeat(33), "a~0123456789abcdef")) {
            assertThat(set(community, at(NOTIFY_ENTRY, 5, name, integer(createAndGo))))
                    .as(name)
                    .isEqualTo(PDU.noCreation);
        }
        Stream.of(
                        address(2, new OID("1.3.6.1.2.1.100.1.5")),
                        address(3, new OctetString(new byte[6])),
                        address(4, integer(9)),
                        address(6, text("a  b")),
                        address(6, text("a\0")),
                        address(8, integer(2)),
                        at(NOTIFY_ENTRY, 2, "n", text("a b")))
                .forEach(binding ->
                        assertThat(set(community, binding)).as("%s", binding).isEqualTo(PDU.wrongValue));
        assertThat(set(community, address(5, integer(1)))).isEqualTo(PDU.inconsistentName);
    }

    @Test
    void randomSetsChangeOnlyTheirSendersEntriesAndARefusedOneNothing() {
        Random random = new Random(2579);
        Set<String> changedLists = new HashSet<>();
        for (int round = 0; round < 400; round++) {
            Principal sender = random.nextBoolean() ? community : user;
            Container before = snmp();
            List<VariableBinding> bindings = new ArrayList<>(randomRow(random, sender));
            bindings.removeIf(_ -> random.nextInt(12) == 0);
            if (random.nextInt(4) == 0) {
                bindings.addAll(randomRow(random, sender));
            }
            if (set(sender, bindings.toArray(VariableBinding[]::new)) != PDU.noError) {
                assertThat(snmp()).isEqualTo(before);
            }
            for (String list : LISTS) {
                assertThat(notOwnedBy(sender, snmp(), list))
                        .as("%s", bindings)
                        .isEqualTo(notOwnedBy(sender, before, list));
                if (!snmp().list(list).equals(before.list(list))) {
                    changedLists.add(list);
                }
            }
        }
        assertThat(changedLists).containsAll(LISTS);
    }

    private static List<Container> notOwnedBy(Principal principal, Container snmp, String list) {
        return snmp.list(list).stream()
                .filter(entry -> !CredentialName.ownerOf(entry).equals(Optional.of(CredentialName.of(principal))))
                .toList();
    }

    private List<VariableBinding> randomRow(Random random, Principal sender) {
        List<String> names = List.of("a", "b", "t");
        String name = names.get(random.nextInt(3));
        Variable other = text(names.get(random.nextInt(3)));
        Variable status = integer(List.of(createAndGo, createAndGo, createAndWait, active, notInService, destroy)
                .get(random.nextInt(6)));
        boolean v3 = sender.equals(user);
        return switch (random.nextInt(5)) {
            case 0 ->
                List.of(
                        at(ADDR_ENTRY, 2, name, snmpUDPDomain),
                        at(ADDR_ENTRY, 3, name, IPV4),
                        at(ADDR_ENTRY, 6, name, other),
                        at(ADDR_ENTRY, 7, name, other),
                        at(ADDR_ENTRY, 9, name, status));
            case 1 ->
                List.of(
                        at(PARAMS_ENTRY, 2, name, integer(v3 ? 3 : 1)),
                        at(PARAMS_ENTRY, 3, name, integer(v3 ? 3 : 2)),
                        at(PARAMS_ENTRY, 4, name, text(sender.securityName())),
                        at(PARAMS_ENTRY, 5, name, integer(v3 ? 3 : 1)),
                        at(PARAMS_ENTRY, 7, name, status));
            case 2 ->
                List.of(
                        at(NOTIFY_ENTRY, 2, name, other),
                        at(NOTIFY_ENTRY, 3, name, integer(1 + random.nextInt(2))),
                        at(NOTIFY_ENTRY, 5, name, status));
            case 3 -> List.of(at(FILTER_PROFILE_ENTRY, 1, name, other), at(FILTER_PROFILE_ENTRY, 3, name, status));
            default ->
                List.of(new VariableBinding(
                        Index.join(
                                Smi.below(FILTER_ENTRY, 5), Index.string(name), new OID(new int[] {random.nextInt(4), -1
                                })),
                        status));
        };
    }
}
