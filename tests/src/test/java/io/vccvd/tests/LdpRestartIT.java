package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Core;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A peer whose LDP restarts while it goes on forwarding. A script is its LDP, and a static pseudowire does the rest. */
@SideBySide
class LdpRestartIT {
    /** PW ID 100 with VCCV type 1, LSP ping and BFD; the label 16; and a clear status. */
    private static final String MAPPING =
            "01000014 8080050c 00000000 00000064 010405dc 0c040112 02000004 00000010 896a0004 00000000";

    private static final String ROW = NetSnmp.VCCVD + ".1.60.1.%d.1.3221225986";

    @RegisterExtension
    final Lab lab = new Lab();

    private static Daemon controlPlane(Core core, int recovery) {
        return core.b().start(Host.PYTHON, Host.script("ldp_restarting_peer.py"), Core.B, Core.A, recovery, MAPPING);
    }

    private static List<String> alarms(Pe pe) {
        return pe.netconf().get("<alarms/>").all("//alarm/alarm-type-id");
    }

    @Test
    void framesAndBfdGoOnOverStaleLabelsAndADeadPeerIsStillFound() {
        Core core = Core.of(lab);
        String service = Config.bfd("lsp-ping bfd-ach", 100_000, 20) + Config.circuit("tap0", "<tap>true</tap>");
        Capture capture = new Capture(core.a(), "core", "tcp port 646");
        Pe pe = new Pe(
                core.a(),
                "",
                Config.ldp(Core.A, "<graceful-restart/>")
                        + Config.tunnel(Core.A, Core.B)
                        + Config.pseudowires(Config.pseudowire("blue", "t", 100, "<ldp/>" + service)),
                "--metrics",
                "127.0.0.1:0");
        Pe forwarding = new Pe(
                core.b(),
                Config.tunnel(Core.B, Core.A)
                        + Config.pseudowires(
                                Config.pseudowire("blue", "t", 100, Config.labels(16, 524_288) + service)));
        pe.daemon();
        Daemon ldp = controlPlane(core, 0);
        pe.awaitUp(1);
        forwarding.awaitUp(1);
        core.a().address("tap0", "10.0.0.1/24");
        core.b().address("tap0", "10.0.0.2/24");
        String since = pe.state("blue", "last-change");

        ldp.close();
        eventually(() -> assertThat(alarms(pe)).containsExactly("ldp-peer-restarting"));
        core.a().must("ping", "-c", 1, "-W", 20, "10.0.0.2");
        assertThat(pe.cli("show", "ldp", Core.B).out())
                .contains("its labels are kept while it restarts")
                .containsPattern("Restart +reconnecting; stale labels: 1, until 2");
        assertThat(pe.snmp().get(ROW.formatted(3))).isEqualTo("2");
        assertThat(Integer.parseInt(pe.snmp().get(ROW.formatted(4)))).isBetween(1, 120);
        assertThat(pe.http("/metrics"))
                .contains("vccvd_ldp_stale_labels 1", "vccvd_ldp_restarting_peers{phase=\"reconnecting\"} 1");

        ldp = controlPlane(core, 60);
        eventually(() -> assertThat(alarms(pe)).isEmpty());
        assertThat(pe.state("blue", "last-change")).isNotEmpty().isEqualTo(since);
        assertThat(pe.failures()).isZero();

        ldp.close();
        forwarding.daemon().close();
        eventually(() -> assertThat(alarms(pe)).containsExactlyInAnyOrder("ldp-peer-restarting", "pseudowire-down"));
        pe.edit(Config.ldp(Core.A, "<graceful-restart><neighbor-liveness>1</neighbor-liveness></graceful-restart>"));
        pe.awaitState("blue", "down-reason", "signalling-down");

        assertThat(capture.stop()
                        .fields(
                                "ldp.msg.type == 0x200 && ip.src == " + Core.A,
                                "ldp.msg.tlv.ft_sess.flag_l",
                                "ldp.msg.tlv.ft_sess.reconn_to",
                                "ldp.msg.tlv.ft_sess.recovery_time",
                                "_ws.expert.message"))
                .containsExactly(List.of("1", "0", "0", ""), List.of("1", "0", "0", ""));
    }
}
