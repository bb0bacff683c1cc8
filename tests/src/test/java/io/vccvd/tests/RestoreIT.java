package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A machine is replaced, and its managers, which run all the while in a namespace of their own, notice only a reboot. */
@SideBySide
class RestoreIT {
    private static final String AGENT = "192.0.2.1";
    private static final String NMS = "192.0.2.9";
    private static final String ENGINE_ID = ".1.3.6.1.6.3.10.2.1.1.0";
    private static final String BOOTS = ".1.3.6.1.6.3.10.2.1.2.0";
    private static final String COLD_START = "OID: .1.3.6.1.6.3.1.1.5.1";
    private static final List<String> LISTEN = List.of("--netconf", AGENT + ":1830", "--snmp", AGENT + ":1161");
    private static final int NOBODY = 65534;

    @RegisterExtension
    final Lab lab = new Lab();

    /** A machine with the agent's address, on the NMS's link in place of any earlier one. */
    private Host plugIn(Host nms) {
        Host machine = lab.namespace();
        var _ = nms.run("ip", "link", "del", "agent");
        nms.link("agent", machine, "nms");
        nms.address("agent", NMS + "/24");
        machine.address("nms", AGENT + "/24");
        return machine;
    }

    @Test
    void ncclientAndSnmptrapdWorkUnchangedAfterARestoreAndAfterASecondOne() throws IOException {
        Needs.packages("snmptrapd", "python3-ncclient");
        Host nms = lab.namespace();
        Pe old = new Pe(
                plugIn(nms),
                "<target><name>nms</name><address>" + NMS + "</address><user>nms</user></target>",
                Config.tunnel(AGENT, NMS)
                        + Config.pseudowires(Config.pseudowire("blue", 100, ""), Config.pseudowire("gone", 101, "")),
                LISTEN.toArray(String[]::new));
        LocalSession session = new LocalSession(old);
        session.edit(Config.delete("gone")).assertOk();
        session.edit(Config.pseudowires(Config.pseudowire("red", 102, ""))).assertOk();
        String confirmed = session.config().data();
        session.rpc(LocalSession.editConfig("candidate", Config.delete("blue"))).assertOk();
        session.rpc("<commit><confirmed/></commit>").assertOk();

        Path file = lab.path("backup.tar.gz");
        Host.Result backup = old.cli("backup", file);
        assertThat(backup.out()).as(backup.err()).contains("2 pseudowires");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertHoldsAllThatIsStored(file, old.stateDirectory);
        assertThat(old.cli("restore", file, "--force").err()).contains("in use by another vccvd");
        assertAFullDiskIsNamedAndLosesNothing(old, file);

        String engine = "0x"
                + new NetSnmp(nms, AGENT + ":1161", NetSnmp.V3).get(ENGINE_ID).replaceAll("\\s", "");
        NetSnmp snmp = new NetSnmp(nms, AGENT + ":1161", NetSnmp.V3).with(List.of("-e", engine));
        Daemon trapd = startTrapd(nms, engine);
        Path knownHosts = lab.file(
                "known_hosts",
                "[" + AGENT + "]:1830 " + Lab.read(old.stateDirectory.resolve("ssh_host_ed25519_key.pub")));

        // The old agent starts many more times, and snmptrapd remembers the last.
        old.daemon().close();
        Path count = old.stateDirectory.resolve("snmp-engine");
        Files.writeString(count, Lab.read(count).replace("boots 1\n", "boots 50000\n"));
        old.start();
        awaitColdStarts(trapd, 1);
        long boots = Long.parseLong(snmp.get(BOOTS));
        List<String> names = snmp.walk(NetSnmp.PW + ".32");
        assertThat(names).hasSize(2).last().asString().contains(".32.3 ", "red");
        old.daemon().close();

        for (int round = 1; round <= 2; round++) {
            Host machine = plugIn(nms);
            Path state = Files.createDirectory(lab.path("restored"));
            Files.setAttribute(state, "unix:uid", NOBODY);
            machine.must(Pe.COMMAND, "restore", file, "--state-dir", state);
            try (Stream<Path> files = Files.walk(state)) {
                assertThat(files)
                        .allSatisfy(one ->
                                assertThat(Files.getAttribute(one, "unix:uid")).isEqualTo(NOBODY));
            }
            Daemon agent = machine.start(Pe.COMMAND, "run", "--state-dir", state, LISTEN);
            LocalSession local = new LocalSession(lab, agent, state);

            awaitColdStarts(trapd, 1 + round);
            assertThat(Long.parseLong(snmp.get(BOOTS))).isGreaterThan(boots);
            boots = Long.parseLong(snmp.get(BOOTS));
            assertThat(snmp.walk(NetSnmp.PW + ".32")).isEqualTo(names);
            assertThat(local.config().data()).isEqualTo(confirmed);
            if (round == 1) {
                assertNcclientTrustsOnly(nms, knownHosts);
                assertThat(local.get("<commits xmlns='urn:vccvd:commits'/>").all("//commit/cause"))
                        .containsExactly("first-configuration", "edit", "edit");
            }
            agent.close();
        }
    }

    private void assertAFullDiskIsNamedAndLosesNothing(Pe pe, Path backup) throws IOException {
        Path disk = lab.temporaryDirectory();
        lab.local.must("mount", "-t", "tmpfs", "-o", "size=8k,mode=700", "tmpfs", disk);
        lab.own(() -> lab.local.must("umount", "--lazy", disk));
        Path earlier = Files.writeString(disk.resolve("earlier.tar.gz"), "precious");

        assertThat(pe.cli("backup", earlier, "--force").err())
                .contains("cannot write " + earlier + ": No space left on device");
        Path state = lab.path("untouched");
        String options = "VCCVD_JAVA_OPTS=-Djava.io.tmpdir=" + disk;
        assertThat(lab.local
                        .run("env", options, Pe.COMMAND, "restore", backup, "--state-dir", state)
                        .err())
                .contains(" in " + disk, "No space left on device", "Nothing was changed");

        assertThat(state).doesNotExist();
        assertThat(earlier).hasContent("precious");
        try (Stream<Path> left = Files.list(disk)) {
            assertThat(left).containsExactly(earlier);
        }
    }

    /** A file that the agent begins to keep must be added to the backup, or to this list. */
    private void assertHoldsAllThatIsStored(Path file, Path stateDirectory) throws IOException {
        Path unpacked = lab.temporaryDirectory();
        lab.local.must("tar", "-xzf", file, "-C", unpacked);
        lab.local.must("env", "-C", unpacked.resolve("vccvd-backup"), "sha256sum", "--strict", "-c", "SHA256SUMS");
        try (Stream<Path> stored = Files.list(stateDirectory)) {
            assertThat(stored.map(one -> one.getFileName().toString())
                            .filter(name -> !name.matches("lock|running.extent|notified|.*\\.(sock|new)")))
                    .allSatisfy(name -> assertThat(unpacked.resolve("vccvd-backup/state/" + name))
                            .exists());
        }
    }

    private Daemon startTrapd(Host nms, String engine) {
        Path config = lab.file(
                "snmptrapd.conf",
                "createUser -e %s nms SHA-256 %s AES %s\nauthUser log nms priv\n"
                        .formatted(engine, Config.AUTH, Config.PRIV));
        return nms.start(
                        "env",
                        "SNMP_PERSISTENT_DIR=" + lab.path("trapd"),
                        "snmptrapd",
                        "-f",
                        "-n",
                        "-Lo",
                        "-C",
                        "-c",
                        config,
                        "-On",
                        "udp:162")
                .awaitOutput("NET-SNMP version");
    }

    private static void awaitColdStarts(Daemon trapd, int count) {
        eventually(() -> assertThat(trapd.output().lines().filter(line -> line.contains(COLD_START)))
                .hasSize(count));
    }

    private void assertNcclientTrustsOnly(Host nms, Path knownHosts) {
        String script = """
        import sys
        from ncclient import manager
        from ncclient.transport.errors import SSHUnknownHostError
        def connect(config):
            return manager.connect(host=sys.argv[1], port=1830, username='admin', password=sys.argv[2], ssh_config=config,
                                   hostkey_verify=True, allow_agent=False, look_for_keys=False)
        print(connect(sys.argv[3]).get_config('running').xml)
        try:
            connect(sys.argv[4])
        except SSHUnknownHostError:
            print('an unknown key is refused')
        """;
        assertThat(nms.must(
                        Host.PYTHON,
                        "-c",
                        script,
                        AGENT,
                        Config.PASSWORD,
                        lab.file("ssh_config", "UserKnownHostsFile " + knownHosts + "\n"),
                        lab.file("ssh_config", "UserKnownHostsFile " + lab.file("empty", "") + "\n")))
                .contains("<name>red</name>", "an unknown key is refused");
    }
}
