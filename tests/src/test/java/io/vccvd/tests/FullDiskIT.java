package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One agent's life on a disk that is full at its first start, full at its second, and read-only at its third. */
@SideBySide
class FullDiskIT {
    private static final String ENGINE_ID = ".1.3.6.1.6.3.10.2.1.1.0";
    private static final String BOOTS = ".1.3.6.1.6.3.10.2.1.2.0";
    private static final String ALARM = "state-directory-unwritable";
    private static final String FRAME = "020000000002020000000001" + "88b5" + "00".repeat(46);

    @RegisterExtension
    final Lab lab = new Lab();

    private Host host;
    private Path disk;
    private Path state;
    private LocalSession peer;
    private Daemon agent;

    private String end(int here, int there) {
        host.ip("link add ac%1$d type veth peer name ce%1$d".formatted(here));
        host.ip("link set ac%d up".formatted(here));
        host.ip("link set ce%d up".formatted(here));
        return Config.tunnel(lab.address(here), lab.address(there))
                + Config.pseudowires(Config.pseudowire("blue", 100, Config.circuit("ac" + here, "") + Config.BFD));
    }

    @Test
    void itForwardsAlarmsRefusesCommitsAndRecoversAndNeverRepeatsABootCount() {
        host = lab.namespace();
        disk = lab.temporaryDirectory();
        state = disk.resolve("state");
        lab.local.must("mount", "-t", "tmpfs", "-o", "size=1m,mode=700", "tmpfs", disk);
        lab.own(() -> lab.local.must("umount", "--lazy", disk));
        Pe far = new Pe(host, end(2, 1));
        fill();
        start("--config", lab.file("seed.xml", Config.credentials("") + end(1, 2)));
        peer = new LocalSession(far);

        assertServesWithAnAlarm("No space left on device");
        assertSnmpV3IsSilent();
        lab.local.must("rm", disk.resolve("ballast"));
        assertRecovers("first", "1");
        String engine = v3().get(ENGINE_ID);
        String hostKey = Lab.read(state.resolve("ssh_host_ed25519_key"));

        fill();
        eventually(
                () -> assertThat(alarms()).as("with no commit to find it out").contains(ALARM));
        agent.close();
        start();
        assertServesWithAnAlarm("No space left on device");
        assertThat(v3().get(BOOTS)).as("the count is overwritten in place").isEqualTo("2");

        agent.close();
        lab.local.must("rm", disk.resolve("ballast"));
        lab.local.must("mount", "-o", "remount,ro", disk);
        start();
        assertServesWithAnAlarm("Read-only file system");
        assertSnmpV3IsSilent();
        // In its network namespace the agent has a copy of the mount, with flags of its own.
        lab.local.must("nsenter", "--mount", "--target", agent.process().pid(), "mount", "-o", "remount,rw", disk);
        assertRecovers("second", "3");
        assertThat(v3().get(ENGINE_ID)).isEqualTo(engine);
        assertThat(state.resolve("ssh_host_ed25519_key")).hasContent(hostKey);
        assertThat(agent.stop().err()).doesNotContain("made an SSH host key", "while stopping", "\tat ");
    }

    private void fill() {
        lab.local.run("dd", "if=/dev/zero", "of=" + disk.resolve("ballast"), "bs=4k", "count=1000");
    }

    private void start(Object... options) {
        agent = host.start(Pe.COMMAND, "run", "--state-dir", state, List.of(options))
                .awaitOutput("vccvd ready");
    }

    private NetSnmp v3() {
        return new NetSnmp(host, "127.0.0.1:1161", NetSnmp.V3);
    }

    private String alarms() {
        return host.must(Pe.COMMAND, "show", "alarms", "--state-dir", state);
    }

    private NetSnmp v2c() {
        return new NetSnmp(host, "127.0.0.1:1161", List.of("-v2c", "-c", Config.WRITE));
    }

    private String setContact(String name) {
        return v2c().set(".1.3.6.1.2.1.1.4.0", "s", name);
    }

    private void assertServesWithAnAlarm(String cause) {
        assertThat(alarms()).contains(ALARM, cause);
        assertThat(setContact("refused")).isNotEqualTo("ok");
        eventually(() ->
                assertThat(v2c().get(NetSnmp.PW + ".38.1")).as("pwOperStatus").isEqualTo("1"));
        long before = framesAtThePeer();
        eventually(() -> {
            Frames.send(host, "ce1", List.of(FRAME));
            assertThat(framesAtThePeer()).isGreaterThan(before);
        });
    }

    private long framesAtThePeer() {
        return peer.get(Config.change("blue", "<state><counters/></state>")).number("//packets-in");
    }

    private void assertSnmpV3IsSilent() {
        assertThat(host.run("snmpget", "-t", "0.5", "-r", "0", NetSnmp.V3, "127.0.0.1:1161", BOOTS)
                        .all())
                .contains("Timeout");
    }

    private void assertRecovers(String contact, String boots) {
        eventually(() -> assertThat(agent.output()).contains("can be written again"));
        assertThat(v3().get(BOOTS)).isEqualTo(boots);
        assertThat(state.resolve("snmp-engine")).content().contains("boots " + boots);
        assertThat(setContact(contact)).isEqualTo("ok");
        eventually(() -> assertThat(alarms()).doesNotContain(ALARM));
    }
}
