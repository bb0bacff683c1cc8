package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Clients that know nothing of vccvd. */
@SideBySide
class OrchestratorIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void thePlaybookProvisionsBothEndsAndThenChangesNothing() {
        Needs.packages("ansible", "python3-ncclient");
        Pe a = new Pe(lab.local, "");
        Pe b = new Pe(lab.local, "");
        Path inventory = lab.file(
                "inventory.yml",
                Lab.read(Needs.ROOT.resolve("examples/inventory.yml"))
                        .replace(
                                "1830, tunnel_address: 127.0.0.1",
                                a.netconfPort() + ", tunnel_address: " + lab.address(1))
                        .replace(
                                "1831, tunnel_address: 127.0.0.2",
                                b.netconfPort() + ", tunnel_address: " + lab.address(2)));
        for (String changed : List.of("changed=1", "changed=0")) {
            String out = lab.local.must(
                    "env",
                    "HOME=" + lab.temporaryDirectory(),
                    "ANSIBLE_HOST_KEY_CHECKING=false",
                    Host.PYTHON,
                    "/usr/bin/ansible-playbook",
                    "-i",
                    inventory,
                    Needs.ROOT.resolve("examples/provision.yml"),
                    "--user",
                    "admin",
                    "-e",
                    "ansible_password='" + Config.PASSWORD + "' ansible_python_interpreter=" + Host.PYTHON);
            assertThat(out.lines().filter(line -> line.contains(changed)))
                    .as(out)
                    .hasSize(2);
        }
        a.awaitUp(1);
    }

    @Test
    void yangcliFetchesOurModulesAndCommitsAnEdit() {
        Needs.packages("yangcli");
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)) + Config.many(1, ""));
        Path script = lab.file("script", """
merge /pseudowires/pseudowire[name='pw00000']/description value=from-yangcli
commit
xget /pseudowires/pseudowire/state/pw-index
""");
        Host.Result result = lab.local.run(
                "env",
                "HOME=" + lab.temporaryDirectory(),
                "yangcli",
                "--server=127.0.0.1",
                "--ncport=" + pe.netconfPort(),
                "--user=admin",
                "--password=" + Config.PASSWORD,
                "--batch-mode",
                "--run-script=" + script);
        assertThat(result.all()).contains("pw-index 1").doesNotContain("error(", "Auto-load");
        assertThat(pe.netconf().config("running").at("//description")).isEqualTo("from-yangcli");
    }
}
