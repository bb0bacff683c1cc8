package io.vccvd.dataplane.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.vccv.Capabilities;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Seamless BFD on the members of a redundancy group, and through a switching PE. */
class SbfdServicesTest {
    @ParameterizedTest
    @CsvSource({"MPLS, true, true", "MPLS, true, false", "L2TP, true, false", "MPLS, false, true", "L2TP, false, true"})
    void aGroupLeavesAMemberWhoseInitiatorFails(GroupLab.Kind kind, boolean bothInitiate, boolean cutBothWays) {
        GroupLab lab = new GroupLab(kind, kind);
        for (GroupLab.End end : List.of(lab.a, lab.b)) {
            end.start();
            boolean first = end.equals(lab.a);
            for (int member = 0; member < 2; member++) {
                int number = 10 + member;
                end.configure(
                        member,
                        end.config(member)
                                .capabilities(new Capabilities(1, 0x80))
                                .sbfd(new SbfdConfig(
                                        bothInitiate || !first ? number : 0, bothInitiate || first ? number : 0)));
            }
        }
        lab.run(15_000);
        assertThat(List.of(lab.a.active(), lab.b.active())).containsOnly("m0");

        lab.a.cut[0] = true;
        lab.b.cut[0] = cutBothWays;
        lab.run(45);
        assertThat(List.of(lab.a.active(), lab.b.active())).containsOnly("m1");
    }

    @ParameterizedTest
    @CsvSource({"STATIC, STATIC, 0x40", "LDP, LDP, 0x80", "STATIC, LDP, 0x80"})
    void itRunsEndToEndThroughASwitch(TestChain.Kind near, TestChain.Kind far, int type) {
        TestChain chain = new TestChain(near, far)
                .all(config ->
                        config.capabilities(new Capabilities(1, type | 2)).sbfd(SbfdConfig.NO_DISCRIMINATORS));
        chain.first().config.sbfd(new SbfdConfig(0, 7));
        chain.last().config.sbfd(new SbfdConfig(7, 0));
        chain.start();
        assertThat(chain.first().status().bfd().map(BfdStatus::state)).contains(BfdState.UP);

        chain.z(1).cut = true;
        chain.run(400);
        assertThat(chain.first().status().downReason()).contains(DownReason.RECEIVE_DEFECT);
    }
}
