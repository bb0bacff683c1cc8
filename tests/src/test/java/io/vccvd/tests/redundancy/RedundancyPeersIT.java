package io.vccvd.tests.redundancy;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Redundancy groups with a peer of another make, and as a newcomer first meets them. */
@SideBySide
class RedundancyPeersIT {
    @RegisterExtension
    final Lab lab = new Lab();

    /** Without MPLS in the kernel FRR would signal that it does not forward, so it is told to signal no status. It then
     * withdraws its labels instead, until it tries again 30 s later. */
    @Test
    void frrKnowsNoStandbyBitAndFramesUseOneMemberAtATime() {
        Core core = Core.of(lab);
        Stream.of("mpw1", "mpw2").forEach(tap -> {
            core.b().ip("tuntap add " + tap + " mode tap");
            core.b().ip("link set " + tap + " up");
        });
        Pe pe = new Pe(
                core.a(),
                Config.ldp(Core.A, "")
                        + Config.tunnel(Core.A, Core.B)
                        + Config.pseudowires(
                                Config.pseudowire("one", "t", 1, "<ldp/>"), Config.pseudowire("two", "t", 2, "<ldp/>"))
                        + Groups.xml(Groups.entry("acme", "", "one", "two")));
        Groups groups = new Groups(pe);
        Frr frr = new Frr(core.b(), """
                mpls ldp
                 router-id %2$s
                 address-family ipv4
                  discovery transport-address %2$s
                 exit-address-family
                exit
                l2vpn ONE type vpls
                 member pseudowire mpw1
                  neighbor lsr-id %1$s
                  pw-id 1
                  pw-status disable
                 exit
                exit
                l2vpn TWO type vpls
                 member pseudowire mpw2
                  neighbor lsr-id %1$s
                  pw-id 2
                  pw-status disable
                 exit
                exit
                """.formatted(Core.A, Core.B));
        frr.await(() -> {
            assertThat(frr.vtysh("show mpls pseudowires")
                            .lines()
                            .filter(line -> line.strip().endsWith(" UP")))
                    .hasSize(2);
            assertThat(frr.vtysh("show l2vpn atom binding"))
                    .as("standby withdraws no label")
                    .contains("VC ID: 2")
                    .doesNotContain("unassigned");
            assertThat(groups.session().get(Groups.xml()).all("//state/member/role"))
                    .containsExactly("active", "standby");
            assertThat(groups.alarms()).isEmpty();
        });
        frr.vtysh("configure terminal", "no l2vpn ONE type vpls");
        groups.await("acme", "active", "two");
        assertThat(groups.state("acme", "last-cause")).isEqualTo("failure");
        groups.awaitAlarms("one pseudowire-down minor", "acme protection-lost minor");
    }

    @Test
    void theExampleGivesWhatTheManualShowsAndAGroupsIndexAndHistorySurviveARestart() {
        Host host = lab.namespace();
        List<Pe> ends = Stream.of("pe1.json", "pe2.json")
                .map(file -> new Pe(host, Needs.ROOT.resolve("examples/redundancy/" + file)))
                .toList();
        Pe pe = ends.getFirst();
        Groups groups = new Groups(pe);
        groups.await("acme", "condition", "protected");
        groups.await("acme", "active", "north");
        assertThat(Lab.read(Needs.ROOT.resolve("docs/redundancy.md")))
                .contains(pe.cli("show", "groups").out());
        Host.Result verdict = pe.cli("verify", "south");
        assertThat(verdict.status()).as(verdict.all()).isZero();
        groups.switchOver("acme", "south").assertOk();
        groups.session()
                .edit(Groups.xml(
                        Groups.entry("acme", "").replaceFirst(">", " " + Config.NC + "='delete'>"),
                        Groups.entry("later", "", "north", "south")))
                .assertOk();
        groups.switchOver("later", "north").assertOk();
        pe.daemon().stop();
        pe.start();
        assertThat(new Groups(pe).state("later", "group-index")).isEqualTo("2");
        assertThat(pe.cli("show", "history", "later").out())
                .containsOnlyOnce("added")
                .containsSubsequence("from \"south\" to \"north\": manual", "agent-started")
                .doesNotContain("deleted");
    }

    @Test
    void theDemonstrationShowsThreeSwitchoversWithoutPrivileges() {
        Host.Result demo = lab.namespace().withoutPrivileges().vccvd("demo", "--scenario", "protection", "--exit");
        assertThat(demo.out())
                .as(demo.all())
                .containsSubsequence(
                        "from north to south, cause failure",
                        "protection-lost",
                        "from south to north",
                        "from north to south, cause manual")
                .endsWith("Every step worked.\n");
    }
}
