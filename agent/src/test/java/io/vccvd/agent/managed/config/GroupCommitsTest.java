package io.vccvd.agent.managed.config;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Commits that make and change redundancy groups, on a real engine. The members have no BFD, and so are up. */
class GroupCommitsTest {
    private TestNode node;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException, DataException {
        node = new TestNode(directory);
        String subnet = "127.%d.%d."
                .formatted(
                        ThreadLocalRandom.current().nextInt(1, 255),
                        ThreadLocalRandom.current().nextInt(256));
        commit("tunnels/tunnel[t] .local-address=%1$s1 .remote-address=%1$s2 .mpls-udp ".formatted(subnet)
                + IntStream.rangeClosed(1, 9)
                        .mapToObj(i ->
                                "P[p%1$d] .tunnel=t .pw-id=%1$d .static-mpls/in-label=10%1$d .static-mpls/out-label=10%1$d "
                                        .formatted(i))
                        .collect(joining())
                + "G[g] .member[p1]/precedence=1 G[g] .member[p2]/precedence=2");
    }

    @AfterEach
    void stop() throws IOException {
        node.close();
    }

    /** Each edit that begins with a dot goes on from the last P or G. */
    private Container edited(String edits) {
        return TestNode.edited(
                node.root(),
                edits.replace("P[", "pseudowires/pseudowire[").replace("G[", "redundancy-groups/redundancy-group["));
    }

    private void commit(String edits) throws DataException {
        node.commit(edited(edits));
    }

    private GroupStatus status(String group) {
        return node.groups.named(group).orElseThrow().status();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            G[g] .member[none]/precedence=3                          | "g"  | there is no pseudowire "none"
            P[p2]=                                                   | "g"  | there is no pseudowire "p2"
            G[h] .mode=master                                        | "h"  | the least is 1
            G[h] .member[p2]/precedence=1                            | "h"  | pseudowire "p2" is already used by
            G[g] .member[p3]/precedence=2                            | "p3" | precedence 2 is already used by
            P[p2] .attachment-circuit/interface=ac                   | "p2" | an attachment-circuit of its own
            P[p2] .mtu=9000                                          | "p2" | its mtu is 9000, and that of "p1" is 1500
            P[p2] .pw-type=ethernet-tagged                           | "p2" | its pw-type is ethernet-tagged
            P[p1] .pw-type=satop-e1 G[g] .attachment-circuit/interface=ac | "p1" | only Ethernet
            G[g] .attachment-circuit/interface=ac P[p3] .attachment-circuit/interface=ac | ac | to share it
            G[g] .attachment-circuit/interface=ac .attachment-circuit/vlan-id=7 P[p3] .attachment-circuit/interface=ac .attachment-circuit/vlan-id=7 | "g" | is already used by
            G[g] .attachment-circuit/interface=absent0               | "g"  | absent0
            """)
    void aRefusalNamesThePlaceAndTheCause(String edits, String place, String cause) {
        assertThatThrownBy(() -> commit(edits))
                .isInstanceOf(DataException.class)
                .hasMessageContaining(place)
                .hasMessageContaining(cause);
        assertThat(status("g").config().pseudowires()).containsExactly("p1", "p2");
    }

    @Test
    void aGroupHasAtMostEightMembers() throws DataException {
        commit("G[g] "
                + IntStream.rangeClosed(3, 8)
                        .mapToObj(i -> ".member[p%1$d]/precedence=%1$d".formatted(i))
                        .collect(joining(" ")));
        assertThatThrownBy(() -> commit("G[g] .member[p9]/precedence=9")).hasMessageContaining("the limit is 8");
    }

    @Test
    void oneCommitSwapsMembersBetweenGroups() throws DataException {
        commit("G[h] .member[p3]/precedence=1 .member[p4]/precedence=2");
        commit("G[g] .member[p1]= .member[p3]/precedence=1 G[h] .member[p3]= .member[p1]/precedence=1");
        assertThat(status("g").config().pseudowires()).containsExactly("p3", "p2");
        assertThat(node.pseudowires.named("p1").orElseThrow().group()).isEqualTo(node.groups.named("h"));
        assertThat(node.pseudowires.named("p3").orElseThrow().group()).isEqualTo(node.groups.named("g"));
    }

    @Test
    void aStaticMemberSendsStatusMessagesOnlyWhileItIsOne() throws DataException {
        ManagedPseudowire member = node.pseudowires.named("p2").orElseThrow();
        assertThat(member.status().config().statusRefresh()).hasValue(5);
        commit("G[g]=");
        assertThat(member.status().config().statusRefresh()).isEmpty();
        assertThat(member.group()).isEmpty();
        assertThat(member.status().isUp()).isTrue();
    }

    @Test
    void theLastMemberIsNotDeletedFromUnderItsGroup() throws DataException {
        node.commit(GroupSettings.withoutMember(node.datastore.running(), "p1"));
        assertThat(status("g").active()).contains("p2");
        assertThatThrownBy(() -> GroupSettings.withoutMember(node.datastore.running(), "p2"))
                .hasMessageContaining("the last member of redundancy group \"g\"");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            G[g]=                                       | it is deleted
            G[g] .member[p1]=                           | if "p1" is active, it must switch over
            P[p2] .static-mpls/out-label=500            | if "p2" is active, it must switch over
            P[p1] .enabled=false P[p2] .enabled=false   | every member that is enabled is interrupted, or leaves it
            G[g] .mode=slave                            | if the new mode chooses another member, it switches over
            G[g] .revert-delay=5                        | if it then prefers another member to the active one, it reverts to that
            G[g] .member[p3]/precedence=0               |
            G[g] .description=text                      |
            P[p3] .enabled=false                        |
            """)
    void aDryRunSaysWhatBecomesOfTheGroup(String edits, @Nullable String reason) {
        assertThat(Interruptions.of(node.root(), edited(edits)).stream()
                        .filter(one -> one.kind() == Interruptions.Kind.REDUNDANCY_GROUP)
                        .map(Interruptions.Interruption::reason))
                .containsExactlyElementsOf(Stream.ofNullable(reason).toList());
    }

    @Test
    void givingAPseudowiresCircuitToItsNewGroupIsNoInterruption() {
        assertThat(Interruptions.of(
                        edited("P[p3] .attachment-circuit/interface=ac"),
                        edited("G[h] .attachment-circuit/interface=ac .member[p3]/precedence=1")))
                .isEmpty();
    }
}
