package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Xml;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Finding a service by what a ticket says of it, and finding what was discarded. */
@SideBySide
class FindingIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String NO_VCCV = "<vccv><enabled>false</enabled></vccv>";
    private static final String HERE = "020000000001";
    private static final String THERE = "0200000000b2";
    private static final String ENGINE = "<engine xmlns='urn:vccvd:pseudowire'/>";

    private static Core core;
    private static Pe pe;

    @BeforeAll
    static void start() {
        core = Core.of(LAB);
        core.a().ip("link set core address 02:00:00:00:00:01 mtu 1500");
        core.b().ip("link set core address 02:00:00:00:00:b2");
        core.a().link("ac", core.b(), "ce");
        pe = new Pe(
                core.a(),
                Config.tunnels(
                                Config.tunnel("t", Core.A, Core.B, "<mpls-udp/>"),
                                Config.tunnel(
                                        "e",
                                        Core.A,
                                        Core.B,
                                        "<mpls-ethernet><interface>core</interface></mpls-ethernet>"),
                                Config.tunnel("lost", Core.A, "198.51.100.1", "<mpls-udp/>"))
                        + Config.mplsTp(Core.A, Config.lsp("east", Core.A, Core.B, 1, Config.side("z", "e", 500, 500)))
                        + Config.pseudowires(
                                Config.pseudowire(
                                        "blue",
                                        "e",
                                        100,
                                        Config.labels(100, 100) + onVlan(10)
                                                + "<description>Acme, Zürich</description>"),
                                Config.pseudowire(
                                        "green",
                                        200,
                                        onVlan(20)
                                                + "<enabled>false</enabled><description>ACME&#10;&#x9b;31m.*</description>"),
                                Config.pseudowire("grey", 300, NO_VCCV)));
        pe.awaitUp(2);
    }

    private static String onVlan(int id) {
        return NO_VCCV + Config.circuit("ac", "<vlan-id>" + id + "</vlan-id>");
    }

    private static Host.Result run(String arguments) {
        return pe.cli((Object[]) arguments.split(" ", -1));
    }

    private static List<String> show(String arguments) {
        Host.Result result = run("show " + arguments);
        assertThat(result.status()).as(result.all()).isZero();
        return result.out().replaceAll(" +", " ").lines().toList();
    }

    private static Stream<String> found(String flags) {
        return show("pseudowires " + flags).stream().skip(1).map(line -> line.split(" ", 2)[0]);
    }

    @Test
    void theTableEndsWithThePortTheVlanAndADescriptionThatStaysText() {
        assertThat(show("pseudowires"))
                .satisfiesExactly(
                        line -> assertThat(line)
                                .isEqualTo("NAME PEER PW-ID IN OUT CC CV BFD CIRCUIT STATUS PORT VLAN DESCRIPTION"),
                        line -> assertThat(line).matches("blue 192.0.2.2 100 100 100 .* ac 10 Acme, Z.*rich"),
                        line -> assertThat(line).endsWith(" ac 20 ACME\\u000a\\u009b31m.*"),
                        line -> assertThat(line).startsWith("grey ").endsWith(" - - -"));
    }

    @Test
    void eachFlagFindsAndTheyCombine() {
        assertThat(found("--port ac --description acme")).containsExactly("blue", "green");
        assertThat(found("--description .*")).containsExactly("green");
        assertThat(found("--down")).containsExactly("green");
        assertThat(String.join("", show("pseudowires --pw-id 100 --json")))
                .contains("\"name\": \"blue\"", "\"oper-status\": \"up\"", "\"vlan-id\": 10")
                .doesNotContain("green", "grey");
        assertThat(show("pseudowires blue --vlan 10").getFirst()).startsWith("Pseudowire blue is up");
    }

    @Test
    void noMatchIsAnAnswerButABadFlagIsAnError() {
        assertThat(show("pseudowires --port ac --vlan 10 --down"))
                .containsExactly("No pseudowire is on port \"ac\" and has VLAN 10 and is down.");
        assertThat(String.join("", show("pseudowires --port a --json"))).matches("\\{ ?}");
        Host.Result vlan = run("show pseudowires --vlan 4095");
        assertThat(vlan.err()).contains("--vlan is from 1 to 4094, not 4095");
        assertThat(vlan.status()).isEqualTo(2);
        assertThat(run("show bfd --down").err()).contains("only for show pseudowires");
        String inAscii =
                "LC_ALL=C \"$0\" show pseudowires --description $(printf 'z\\303\\274rich') --state-dir \"$1\"";
        assertThat(pe.host
                        .run("sh", "-c", inAscii, Pe.COMMAND, pe.stateDirectory)
                        .all())
                .contains("set LC_ALL=C.UTF-8");
    }

    @Test
    void offendersAreNamedOnTheCommandLineInNetconfAndInSnmpUntilTheCountersAreCleared() {
        Instant start = Instant.now().minusSeconds(1);
        String payload = "88b5" + "ab".repeat(46);
        Frames.send(core.b(), "ce", List.of(HERE + THERE + "8100001e" + payload), 5);
        Frames.send(core.b(), "ce", List.of(HERE + THERE + "81000014" + payload));
        // Label 2001 is nobody's. The LSP's, 500, comes with a channel type that is not in use.
        Frames.send(
                core.b(),
                "core",
                Stream.of("007d11ff", "001f40ff0000d10110000bad")
                        .map(labels -> HERE + THERE + "8847" + labels + "00".repeat(46))
                        .toList());
        // A frame of the full MTU does not fit a core of the same MTU.
        Frames.send(core.b(), "ce", List.of(HERE + THERE + "8100000a88b5" + "ab".repeat(1500)));
        pe.edit(Config.pseudowires(Config.pseudowire("far", "lost", 400, Config.labels(400, 400) + Config.BFD)));
        core.a().ip("link set ac down");
        eventually(() -> assertThat(pe.netconf().get(ENGINE).all("//offender/reason"))
                .contains(
                        "unknown-vlan",
                        "disabled",
                        "unknown-label",
                        "unknown-channel-type",
                        "too-big",
                        "receive-failed",
                        "send-failed"));
        core.a().ip("link set ac up");
        pe.edit(Config.delete("far"));

        Xml engine = pe.netconf().get(ENGINE);
        assertThat(Instant.parse(engine.at("//offender[value=30]/last-seen"))).isBetween(start, Instant.now());
        assertThat(String.join("\n", show("counters")))
                .contains(
                        "unknown-vlan vlan-id 30 port ac 5 20",
                        "disabled vlan-id 20 port ac, pseudowire green 1 20",
                        "unknown-label label 2001 port core, peer 02:00:00:00:00:b2 1 20",
                        "unknown-channel-type channel-type 0x0bad port core, peer 02:00:00:00:00:b2, LSP east 1 20",
                        "too-big size 1522 port core, peer 02:00:00:00:00:b2, pseudowire blue 1 20",
                        "send-failed errno 101 (ENETUNREACH) peer 198.51.100.1, pseudowire far",
                        "receive-failed errno 100 (ENETDOWN) port ac");
        assertThat(String.join("", show("counters east --json"))).contains("\"value\": 2989");

        // Reason 25 is unknownVlan, 15 disabled and 8 unknownChannelType; field 4 is vlanId.
        assertThat(String.join("\n", pe.snmp().walk(NetSnmp.VCCVD + ".1.25")))
                .containsPattern("\\.3\\.25\\.\\d = INTEGER: 4")
                .containsPattern(
                        "(?s)\\.4\\.25\\.(\\d) = Gauge32: 30\n.*\\.5\\.25\\.\\1 = STRING: \"ac\".*\\.7\\.25\\.\\1 = Counter64: 5")
                .contains(".9.15.1 = STRING: \"green\"");
        assertThat(pe.snmp().get(NetSnmp.VCCVD + ".1.26.1.4." + pe.state("green", "pw-index") + ".15.1"))
                .isEqualTo("20");
        assertThat(pe.snmp().get(NetSnmp.VCCVD + ".1.27.1.6.1.8.1")).isEqualTo("02:00:00:00:00:b2");

        assertThat(run("clear").status()).isZero();
        // The hosts' own IPv6 may send untagged frames at any time.
        assertThat(List.of(ENGINE, "<pseudowires/>", "<mpls-tp/>")).allSatisfy(filter -> {
            Xml cleared = pe.netconf().get(filter);
            assertThat(cleared.all("//counters")).isNotEmpty();
            assertThat(cleared.all("//offender[not(field='untagged')]")).isEmpty();
        });
        pe.awaitUp(2);
    }
}
