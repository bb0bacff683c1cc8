package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Seamless BFD between two agents, as tshark, net-snmp, Prometheus and the operator see it. */
@SideBySide
class SbfdIT {
    @RegisterExtension
    static final Lab LAB = new Lab();

    private static final String SBFD = NetSnmp.VCCVD + ".1.52.1";
    private static final String A = "127.0.0.1";
    private static final String B = "127.0.0.2";

    private static Host host;
    private static Trapd trapd;
    private static Capture capture;
    private static Pe a;
    private static Pe b;

    /** A initiates on all four. It is told the discriminator of the last by L2TP. */
    @BeforeAll
    static void start() {
        Needs.packages("prometheus");
        host = LAB.namespace();
        trapd = new Trapd(host);
        capture = new Capture(host, "lo", "udp port 6635 or udp port 1701");
        b = new Pe(host, "", config(B, A, "local"));
        a = new Pe(
                host, trapd.target(), config(A, B, "remote"), "--metrics", "127.0.0.1:0", "--metrics-per-pseudowire");
        a.awaitUp(4);
    }

    private static String config(String local, String remote, String end) {
        return Config.tunnels(
                        Config.tunnel("t", local, remote, "<mpls-udp/>"),
                        Config.tunnel("l2", local, remote, "<l2tpv3-udp/>"))
                + Config.ldp(local, "")
                + Config.pseudowires(
                        Config.pseudowire("alone", 1000, vccv("lsp-ping sbfd-ach", discriminator(end, 11))),
                        Config.pseudowire("beside", 1001, vccv("bfd-ach sbfd-udp sbfd-ach", discriminator(end, 12))),
                        Config.pseudowire("by-ldp", "t", 1002, "<ldp/>" + vccv("sbfd-udp", discriminator(end, 13))),
                        Config.pseudowire(
                                "call",
                                "l2",
                                1003,
                                "<l2tp/>"
                                        + vccv(
                                                "sbfd-ach",
                                                end.equals("local") ? discriminator(end, 4_000_000_014L) : "")));
    }

    private static String vccv(String types, String rest) {
        return "<vccv><cv-types>" + types + "</cv-types>" + rest + Config.timers(100_000, 20) + "</vccv>";
    }

    private static String discriminator(String end, long number) {
        return "<sbfd><%1$s-discriminator>%2$d</%1$s-discriminator></sbfd>".formatted(end, number);
    }

    @Test
    void itIsSelectedHoweverThePseudowireIsSetUpAndEveryViewAgrees() {
        assertThat(a.state("beside", "vccv/selected-cv-types")).isEqualTo("bfd-ach sbfd-udp");
        assertThat(a.state("by-ldp", "vccv/remote-cv-types")).isEqualTo("sbfd-udp");
        assertThat(a.state("call", "sbfd/remote-discriminator")).isEqualTo("4000000014");
        assertThat(b.state("call", "caveats")).isEqualTo("unverified");
        assertThat(a.cli("show", "pseudowires", "call").out())
                .containsPattern("Selected +0x80 sbfd-ach on")
                .containsPattern("S-BFD initiator +up, to 4000000014 every 100 ms");

        String index = a.state("by-ldp", "pw-index");
        assertThat(a.snmp().get(SBFD + ".2." + index)).isEqualTo("13");
        assertThat(a.snmp().get(SBFD + ".3." + index)).isEqualTo("4");
        assertThat(a.snmp().get(NetSnmp.BFD + ".6." + index)).isEqualTo("7784");
        assertThat(Long.parseLong(b.snmp().get(SBFD + ".7." + b.state("by-ldp", "pw-index"))))
                .isPositive();

        String metrics = a.http("/metrics");
        assertThat(metrics.lines()).contains("vccvd_pseudowire_sbfd_up{pseudowire=\"call\"} 1");
        assertThat(LAB.local.must("sh", "-c", "promtool check metrics <\"$0\" 2>&1", LAB.file("metrics", metrics)))
                .isEmpty();
    }

    /** It is told of channel type 8. Of the AVP it knows only the header, and it takes any VCCV on L2TP for a frame. */
    @Test
    void tsharkDecodesRequestsResponsesAndTheAvp() {
        List<String> options = List.of("-d", "pwach.channel_type==8,bfd", "-o", "udp.check_checksum:FALSE");
        List<List<String>> packets = capture.stop()
                .fields(
                        "bfd || l2tp.avp.type == 102",
                        options,
                        "bfd.flags.d",
                        "bfd.my_discriminator",
                        "bfd.your_discriminator",
                        "l2tp.avp.type");
        assertThat(packets.stream().map(fields -> String.join(" ", fields)))
                .anyMatch(line -> line.matches("(1|True) \\S+ 0x0000000b.*"))
                .anyMatch(line -> line.matches("(0|False) 0x0000000b .*"))
                .anyMatch(line -> line.matches("(1|True) \\S+ 0x0000000c.*"))
                .anyMatch(line -> line.matches("(0|False) 0x0000000c .*"))
                .anyMatch(line -> line.endsWith(",102"));
        assertThat(capture.fields(
                        "(l2tp.avp.type && _ws.malformed) || (mpls && _ws.expert.severity >= warning)",
                        options,
                        "_ws.expert.message"))
                .isEmpty();
    }

    @Test
    void aReflectorThatStopsAnsweringTakesThePseudowireDownAndIsNamed() {
        String index = a.state("alone", "pw-index");
        b.edit(Config.change("alone", "<vccv>" + discriminator("local", 99) + "</vccv>"));

        trapd.await(".1.3.6.1.2.1.222.0.2", NetSnmp.BFD + ".13." + index + " ");
        trapd.await(NetSnmp.VCCVD + ".0.18", "alone", "receive-defect");
        assertThat(b.counter("alone", "bfd-wrong-discriminator-discards")).isPositive();
        assertThat(a.cli("show", "pseudowires", "alone").out()).contains("local-discriminator is 11");
        Host.Result verdict = a.cli("verify", "alone");
        assertThat(verdict.status()).isOne();
        assertThat(verdict.out()).contains("the path works, but no S-BFD reflector answers for the discriminator 11");

        b.edit(Config.change("alone", "<vccv>" + discriminator("local", 11) + "</vccv>"));
        a.awaitUp(4);
        assertThat(a.state("alone", "sbfd/initiator/failure-count")).isEqualTo("1");
        assertThat(a.cli("clear", "alone").status()).isZero();
        assertThat(a.state("alone", "sbfd/initiator/failure-count")).isEqualTo("0");
    }
}
