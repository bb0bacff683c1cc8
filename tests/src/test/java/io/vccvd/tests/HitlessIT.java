package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Edits, a rename and a BFD profile on a live service, while a customer's pings cross it and an NMS listens. */
@SideBySide
class HitlessIT {
    private static final String PROFILED =
            "<vccv><cv-types>bfd-ach</cv-types><bfd><profile>fast</profile></bfd></vccv>";

    private static final String PW_DELETED = ".1.3.6.1.2.1.10.246.0.3";

    @RegisterExtension
    final Lab lab = new Lab();

    private static String tunnel(String local, String remote, String ethernet) {
        return Config.tunnels(Config.tunnel(
                "t", local, remote, "<mpls-ethernet " + Config.NC + "='replace'>" + ethernet + "</mpls-ethernet>"));
    }

    private static String profile(int micros, int multiplier) {
        return "<bfd-profiles xmlns='urn:vccvd:pseudowire'><bfd-profile><name>fast</name>"
                + Config.timers(micros, multiplier).replaceAll("</?bfd>", "")
                + "</bfd-profile></bfd-profiles>";
    }

    /** The customer's pseudowire "blue", and "green", which rides an LSP on the same tunnel. */
    private static String services(String local, String remote, String toward) {
        return Config.tunnels(
                        Config.tunnel("t", local, remote, "<mpls-ethernet><interface>core</interface></mpls-ethernet>"),
                        Config.tunnel("over", local, remote, "<mpls-tp><lsp>east</lsp></mpls-tp>"))
                + profile(100_000, 20)
                + Config.mplsTp(local, Config.lsp("east", Core.A, Core.B, 1, Config.side(toward, "t", 500, 500)))
                + Config.pseudowires(
                        Config.pseudowire("blue", 1000, Config.circuit("ac", "") + PROFILED),
                        Config.pseudowire("green", "over", 2000, Config.labels(2000, 2000) + PROFILED));
    }

    @Test
    void noFrameIsLostAndNothingIsNotified() {
        Core core = Core.of(lab);
        List<Host> customers = List.of(lab.namespace(), lab.namespace());
        core.a().link("ac", customers.getFirst(), "eth0");
        core.b().link("ac", customers.getLast(), "eth0");
        customers.getFirst().address("eth0", "192.168.0.1/24");
        customers.getLast().address("eth0", "192.168.0.2/24");
        core.b().ip("link set core address 02:00:00:00:00:0b");
        core.b().address("core", "192.0.2.3/24");
        Trapd trapd = new Trapd(core.a());
        Pe a = new Pe(core.a(), trapd.target(), services(Core.A, Core.B, "z"));
        Pe b = new Pe(core.b(), services(Core.B, Core.A, "a"));
        a.awaitUp(2);
        b.awaitUp(2);
        String discriminator = a.state("blue", "bfd/local-discriminator");
        List<String> changes = List.of(a.state("green", "last-change"), b.state("blue", "last-change"));
        Daemon ping = customers.getFirst().start("ping", "-n", "-i", "0.005", "-w", 300, "192.168.0.2");
        ping.awaitOutput("icmp_seq=");

        editTheTunnel(a, b, ping);
        editTheProfile(a, b);
        a.edit(Config.change("blue", "<mtu>1400</mtu><sequencing>true</sequencing><pw-id>7</pw-id>"));
        rename(a, ping);

        awaitReplies(ping);
        assertThat(replies(ping))
                .as("the customer's pings")
                .satisfies(numbers -> assertThat(numbers)
                        .isEqualTo(IntStream.range(0, numbers.size())
                                .mapToObj(i -> numbers.getFirst() + i)
                                .toList()));
        assertThat(a.state("blue", "bfd/local-discriminator")).isEqualTo(discriminator);
        assertThat(List.of(a.state("green", "last-change"), b.state("blue", "last-change")))
                .isEqualTo(changes);
        assertThat(a.netconf().get("<alarms/>").all("//alarm")).isEmpty();
        assertThat(trapd.received(PW_DELETED)).isEmpty();

        // What is applied in place is applied all the same.
        a.edit(tunnel(Core.A, Core.B, "<interface>core</interface><next-hop-mac>02:00:00:00:00:99</next-hop-mac>"));
        until("the wrong MAC address shows", () -> b.failures() > 0);
    }

    private static void editTheTunnel(Pe a, Pe b, Daemon ping) {
        b.edit(tunnel(Core.B, Core.A, "<interface>core</interface><in-label>900</in-label>"));
        Capture labelled = new Capture(b.host, "core", "mpls 900");
        for (String ethernet : List.of(
                "<interface>core</interface><next-hop-mac>02:00:00:00:00:0b</next-hop-mac>",
                "<out-label>900</out-label>",
                "<interface>core</interface><next-hop>192.0.2.3</next-hop>")) {
            a.edit(tunnel(Core.A, Core.B, ethernet));
            awaitReplies(ping);
        }
        eventually(() -> assertThat(labelled.frames()).isNotEmpty());
        assertThat(a.netconf().get(Config.tunnels()).all("//state/next-hop")).containsExactly("192.0.2.3");
    }

    private static void editTheProfile(Pe a, Pe b) {
        a.edit(profile(150_000, 15));
        b.awaitState("blue", "bfd/detection-time", "2250000");
        b.awaitState("green", "bfd/detection-time", "2250000");
        assertThat(a.snmp().get(NetSnmp.BFD + ".25.1")).isEqualTo("150000");
        assertThat(a.cli("show", "bfd").out()).containsPattern("fast +150 ms +150 ms +15 .* 2\\n");

        // The default, which differs from the profile's value, becomes the pseudowire's own.
        assertThat(a.snmp().set(NetSnmp.BFD + ".25.1", "u", 1_000_000)).isEqualTo("ok");
        assertThat(a.state("blue", "bfd/desired-min-tx-interval")).isEqualTo("1000000");
        assertThat(a.state("blue", "bfd/local-multiplier")).isEqualTo("15");
        assertThat(a.state("green", "bfd/desired-min-tx-interval")).isEqualTo("150000");
        assertThat(a.snmp().set(NetSnmp.BFD + ".25.1", "u", 100_000)).isEqualTo("ok");
    }

    private static void rename(Pe a, Daemon ping) {
        String request =
                "<rename-service xmlns='urn:vccvd:commits'><name>blue</name><new-name>acme</new-name></rename-service>";
        Ncclient guest = a.login("guest");
        assertThat(guest.rpc(request).verdict()).startsWith("access-denied");
        a.netconf()
                .rpc("<lock xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><target><running/></target></lock>")
                .assertOk();
        assertThat(a.cli("rename", "blue", "acme").err()).contains("lock");
        a.netconf()
                .rpc("<unlock xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><target><running/></target></unlock>")
                .assertOk();
        long packets = a.counter("blue", "packets-in");

        Matcher said = Pattern.compile("is now \"acme\" \\(commit ([0-9]+)\\)")
                .matcher(a.cli("rename", "blue", "acme").out());

        assertThat(said.find()).isTrue();
        assertThat(a.snmp().get(NetSnmp.PW + ".32.1")).contains("acme");
        assertThat(a.snmp().get(".1.3.6.1.2.1.31.1.1.1.1.1")).as("ifName").contains("acme");
        assertThat(a.counter("acme", "packets-in")).isGreaterThan(packets);
        awaitReplies(ping);
        assertThat(a.cli("rollback", Long.parseLong(said.group(1)) - 1).status())
                .isZero();
        assertThat(a.snmp().get(NetSnmp.PW + ".32.1")).contains("blue");
    }

    private static List<Integer> replies(Daemon ping) {
        return Pattern.compile("bytes from .* icmp_seq=([0-9]+) ")
                .matcher(ping.output())
                .results()
                .map(reply -> Integer.valueOf(reply.group(1)))
                .sorted()
                .toList();
    }

    private static void awaitReplies(Daemon ping) {
        int before = replies(ping).size();
        until("more pings are answered", () -> replies(ping).size() > before + 10);
    }
}
