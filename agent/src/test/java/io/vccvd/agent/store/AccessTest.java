package io.vccvd.agent.store;

import static io.vccvd.agent.store.TestStore.refusal;
import static io.vccvd.agent.store.TestStore.system;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
    private static final Origin GUEST = new Origin("guest", 3, Optional.empty(), false);

    @TempDir
    Path directory;

    private TestStore store;

    @BeforeEach
    void open() throws Exception {
        store = new TestStore(directory);
        store.edit(system(
                        "<user><name>admin</name><password>$0$secret-one</password><role>admin</role></user><user><name>guest</name></user>"
                                + "<snmp><community><name>c</name><secret>secret-two</secret></community></snmp>")
                + TestStore.tunnel("mine", "create", 1));
        store.edit(TestStore.tunnel("theirs", "create", 2));
    }

    @AfterEach
    void close() throws IOException {
        store.close();
    }

    private void nacm(String settings, String rules) throws DataException {
        store.edit(
                "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm' xmlns:p='urn:vccvd:pseudowire'>" + settings
                        + "<groups><group><name>g</name><user-name>guest</user-name></group></groups><rule-list><name>l</name><group>g</group>"
                        + rules + "</rule-list></nacm>");
    }

    private static String rule(String name, String what, String operations, String action) {
        return "<rule><name>%s</name>%s<access-operations>%s</access-operations><action>%s</action></rule>"
                .formatted(name, what, operations, action);
    }

    private String visible() {
        return XmlWriter.toString(xml -> xml.children(
                store.datastore.access(GUEST).readable(store.datastore.running().root())));
    }

    private ErrorTag guestEdits(String xml) {
        return refusal(() -> store.edit(GUEST, Target.RUNNING, xml));
    }

    @Test
    void byDefaultAGuestReadsAllButSecretsAndWritesNothing() {
        assertThat(visible()).contains("admin", "theirs").doesNotContain("secret", "$6$", "password");
        assertThat(guestEdits(TestStore.contact("x"))).isEqualTo(ErrorTag.ACCESS_DENIED);
    }

    @Test
    void aGuestCannotHoldEveryoneUpWithAConfirmedCommit() throws DataException {
        Confirmation forEver =
                new Confirmation(Optional.of(Duration.ofDays(999)), Optional.of("mine"), Optional.empty());
        assertThat(refusal(() -> store.datastore.commit(GUEST, forEver))).isEqualTo(ErrorTag.ACCESS_DENIED);
        nacm("<write-default>permit</write-default>", "");
        store.edit(GUEST, Target.CANDIDATE, TestStore.contact("x"));
        store.datastore.commit(GUEST, forEver);
        store.datastore.cancelCommit(TestStore.ONE, Optional.empty());
        assertThat(store.contact()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"exec", "create"})
    void aRightGuessAtASecretLooksLikeAWrongOne(String permitted) throws DataException {
        nacm("", rule("r", "", permitted, "permit"));
        for (String guess : List.of("secret-two", "wrong")) {
            assertThat(guestEdits(
                            system("<snmp><community><name>c</name><secret>" + guess + "</secret></community></snmp>")))
                    .isEqualTo(ErrorTag.ACCESS_DENIED);
        }
    }

    @Test
    void permittingWritesByDefaultDoesNotOpenUsersOrRules() throws DataException {
        nacm("<write-default>permit</write-default>", "");
        store.edit(GUEST, Target.RUNNING, TestStore.contact("x"));
        assertThat(guestEdits(system("<user><name>guest</name><role>admin</role></user>")))
                .isEqualTo(ErrorTag.ACCESS_DENIED);
        assertThat(guestEdits(system("<snmp><community><name>c</name><access>read-write</access></community></snmp>")))
                .isEqualTo(ErrorTag.ACCESS_DENIED);
        assertThat(
                        guestEdits(
                                "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><enable-nacm>false</enable-nacm></nacm>"))
                .isEqualTo(ErrorTag.ACCESS_DENIED);
    }

    @Test
    void theFirstRuleThatMatchesDecidesByPathKeyAndOperation() throws DataException {
        nacm(
                "",
                rule("z", "<path>/p:tunnels/p:tunnel[p:name='mine']</path>", "read update", "permit")
                        + rule("a", "<path>/p:tunnels/p:tunnel</path>", "*", "deny"));
        assertThat(visible()).contains("mine").doesNotContain("theirs");
        store.edit(GUEST, Target.RUNNING, TestStore.tunnel("mine", "merge", 5));
        assertThat(guestEdits(TestStore.tunnel("mine", "delete", 5))).isEqualTo(ErrorTag.ACCESS_DENIED);
        assertThat(guestEdits(TestStore.tunnel("theirs", "create", 2)))
                .as("not data-exists")
                .isEqualTo(ErrorTag.ACCESS_DENIED);
    }

    @Test
    void aCommitNeedsPermissionForWhatOthersPutInTheCandidate() throws DataException {
        store.edit(TestStore.ONE, Target.CANDIDATE, TestStore.contact("x"));
        assertThat(refusal(() -> store.datastore.commit(GUEST, Confirmation.NONE)))
                .isEqualTo(ErrorTag.ACCESS_DENIED);
    }

    @Test
    void operationsAndNotificationsHaveRulesOfTheirOwn() throws DataException {
        nacm(
                "",
                rule("1", "<rpc-name>lock</rpc-name>", "exec", "deny")
                        + rule("2", "<notification-name>bfd-state-change</notification-name>", "read", "deny"));
        Access access = store.datastore.access(GUEST);
        SchemaNode root = Schema.get().root();
        assertThat(Stream.of("get", "lock", "kill-session", "close-session")
                        .map(name -> access.mayInvoke(root.operation(name).orElseThrow())))
                .containsExactly(true, false, false, true);
        assertThat(Stream.of("bfd-state-change", "unsolicited-vccv")
                        .map(name -> access.mayReceive(root.notification(name))))
                .containsExactly(false, true);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<user nc:operation='delete'><name>admin</name></user>",
                "<user><name>admin</name><role>restricted</role></user>",
                "<user><name>admin</name><password nc:operation='delete'/></user>"
            })
    void theLastAdministratorStays(String change) {
        assertThatThrownBy(() -> store.edit(system(change))).hasMessageContaining("last administrator");
    }
}
