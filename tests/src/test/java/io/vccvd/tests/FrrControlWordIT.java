package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frr;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The C-bit negotiation of RFC 8077 §7.2 with FRR's ldpd, where the two ends differ. */
@SideBySide
class FrrControlWordIT {
    @RegisterExtension
    final Lab lab = new Lab();

    /** FRR prefers the opposite of what this end does. */
    private record Pair(int id, boolean wePrefer) {
        String ours() {
            return Config.pseudowire("pw" + id, "t", id, "<ldp/><control-word>" + wePrefer + "</control-word>");
        }

        List<String> theirs() {
            return List.of(
                    "l2vpn PW" + id + " type vpls",
                    "member pseudowire mpw" + id,
                    wePrefer ? "control-word exclude" : "control-word include",
                    "neighbor lsr-id " + Core.A,
                    "pw-id " + id,
                    "exit",
                    "exit");
        }
    }

    @Test
    void bothDoWithoutWhicheverPrefersItAndWhicheverSpeaksFirst() {
        List<Pair> oursFirst = List.of(new Pair(1, true), new Pair(2, false));
        List<Pair> theirsFirst = List.of(new Pair(3, true), new Pair(4, false));
        Core core = Core.of(lab);
        for (int id = 1; id <= 4; id++) {
            core.b().ip("tuntap add mpw" + id + " mode tap");
            core.b().ip("link set mpw" + id + " up");
        }
        Pe pe = new Pe(core.a(), Config.ldp(Core.A, "") + Config.tunnel(Core.A, Core.B) + ours(oursFirst));
        pe.daemon();
        Frr frr = new Frr(
                core.b(), """
                mpls ldp
                 router-id %1$s
                 address-family ipv4
                  discovery transport-address %1$s
                 exit-address-family
                exit
                """.formatted(Core.B) + theirs(theirsFirst).collect(Collectors.joining("\n", "", "\n")));
        frr.await(() -> assertThat(pe.cli("show", "ldp", Core.B).out()).contains("PW ID 3", "PW ID 4"));
        frr.await(() -> assertThat(frr.vtysh("show l2vpn atom binding")).contains("VC ID: 1", "VC ID: 2"));

        pe.edit(ours(theirsFirst));
        frr.vtysh(Stream.concat(Stream.of("configure terminal"), theirs(oursFirst))
                .toArray(String[]::new));
        Stream.of(1, 2, 3, 4).forEach(id -> awaitAgreement(pe, frr, id, "false"));

        // RFC 8077 §7.3. FRR prefers the control word on the pseudowire 2, but may keep to what it has fallen back to.
        String label = pe.state("pw2", "in-label");
        pe.edit(ours(List.of(new Pair(1, false), new Pair(2, true))));
        frr.await(() -> assertThat(pe.state("pw2", "in-label")).isNotIn(label, ""));
        awaitAgreement(pe, frr, 1, "false");
        awaitAgreement(pe, frr, 2, "true", "false");
    }

    /** FRR shows its preference as its own C-bit. The one that it sent is this end's signalling/control-word. */
    private static void awaitAgreement(Pe pe, Frr frr, int id, String... allowed) {
        String name = "pw" + id;
        frr.await(() -> {
            String controlWord = pe.state(name, "signalling/control-word");
            assertThat(controlWord).as(name).isIn(List.of(allowed));
            assertThat(frr.vtysh("show l2vpn atom binding"))
                    .containsPattern("VC ID: %1$d\\s+Local Label: +%2$s\\s[^R]*Remote Label: +%3$s\\s+Cbit: %4$d"
                            .formatted(
                                    id,
                                    pe.state(name, "out-label"),
                                    pe.state(name, "in-label"),
                                    controlWord.equals("true") ? 1 : 0));
        });
    }

    private static String ours(List<Pair> pairs) {
        return Config.pseudowires(pairs.stream().map(Pair::ours).toArray(String[]::new));
    }

    private static Stream<String> theirs(List<Pair> pairs) {
        return pairs.stream().flatMap(pair -> pair.theirs().stream());
    }
}
