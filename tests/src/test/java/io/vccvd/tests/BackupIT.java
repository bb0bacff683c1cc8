package io.vccvd.tests;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Wait;
import io.vccvd.tests.lab.Xml;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Whatever was acknowledged starts again and can be shown, and whatever is shown can be read back. */
@SideBySide
class BackupIT {
    private static final String ALARMS = "<alarms xmlns='urn:vccvd:alarms'/>";
    private static final String SYS_NAME = ".1.3.6.1.2.1.1.5.0";

    @RegisterExtension
    final Lab lab = new Lab();

    private static String rules(int from, int to, String rest) {
        return IntStream.range(from, to)
                .mapToObj(i -> "<rule><name>r" + i + "</name><action>deny</action>" + rest + "</rule>")
                .collect(joining(
                        "",
                        "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><name>l</name>",
                        "</rule-list></nacm>"));
    }

    private static String succeeded(Host.Result result) {
        assertThat(result.status()).as(result.err()).isZero();
        return result.out();
    }

    @Test
    void aBackupOfWhatGrewPastOneEditStartsOnAHostThatLacksItsPortAndItsEngineId() {
        Host old = lab.namespace();
        old.ip("link add ac type veth peer name ce");
        Pe pe = new Pe(
                old,
                Config.tunnel(lab.address(1), lab.address(2))
                        + Config.pseudowires(Config.pseudowire("blue", 100, Config.circuit("ac", ""))));
        LocalSession session = new LocalSession(pe);
        session.edit(rules(0, 2100, "")).assertOk();
        session.edit(rules(2100, 4200, "<comment>two\nlines</comment>")).assertOk();
        session.edit(Config.snmp("<community><name>odd</name><secret>two\nlines</secret></community>"))
                .assertOk();
        String stored = session.config().data();
        session.rpc(LocalSession.editConfig("candidate", Config.delete("blue"))).assertOk();
        session.rpc("<commit><confirmed/></commit>").assertOk();
        old.ip("link del ac");
        session.rpc("<cancel-commit/>").assertOk();
        pe.killAndRestart();
        Path json = lab.file("backup.json", succeeded(pe.cli("show", "config", "--json")));
        Path xml = lab.file("backup.xml", succeeded(pe.cli("show", "config")));

        Pe restored = new Pe(lab.namespace(), json);
        Path mangled = lab.file("mangled.json", Lab.read(json).replace("$key$sha-256$", "$key$sha-256$x"));
        assertThat(lab.local.vccvd("check", mangled).err()).contains("is not a key");
        assertThat(succeeded(pe.cli("load", xml, "--replace", "--dry-run"))).contains("would make 0 changes");
        session = new LocalSession(restored);
        assertThat(session.config().data().equals(stored)).isTrue();
        LocalSession asked = session;
        Wait.eventually(() ->
                assertThat(asked.get(ALARMS).all("//alarm-type-id")).contains("credential-unusable", "circuit-down"));
        assertThat(session.get(ALARMS).at("//alarm[resource='nms']/alarm-text")).contains("auth-password");
        assertThat(restored.snmpV3().run("snmpget", SYS_NAME).status()).isNotZero();
        session.edit(Config.snmp("<community><name>more</name><secret>more</secret></community>"))
                .assertOk();

        session.edit(Config.credentials("")).assertOk();
        restored.snmpV3().must("snmpget", SYS_NAME);
        assertThat(session.get(ALARMS).all("//alarm-type-id")).doesNotContain("credential-unusable");
    }

    @Test
    @Alone("collecting a full heap takes every core")
    void aFileLargerThanAMessageIsLoadedAndAHeapTooSmallForItIsNamed() {
        Pe pe = new Pe(withHeap("1g"), "");
        LocalSession session = new LocalSession(pe);
        session.edit(Config.system("<contact>replaced</contact>")).assertOk();
        Path large = lab.file(
                "large.xml", Config.credentials("") + rules(0, 17, "<comment>" + "c".repeat(4 << 20) + "</comment>"));
        succeeded(pe.cli("load", large, "--replace"));
        Xml loaded = session.get(
                Config.system("<contact/>")
                        + "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'><rule-list><rule><name/></rule></rule-list></nacm>");
        assertThat(loaded.all("//rule/name")).hasSize(17).startsWith("r0", "r1", "r2");
        assertThat(loaded.all("//contact")).isEmpty();
        assertTooSmall(withHeap("48m").vccvd("show", "config", "--state-dir", pe.stateDirectory));

        pe.daemon().close();
        assertTooSmall(withHeap("48m")
                .vccvd("run", "--state-dir", pe.stateDirectory, "--netconf", "127.0.0.1:0", "--snmp", "127.0.0.1:0"));
    }

    private Host withHeap(String size) {
        return new Host(lab, Optional.empty(), List.of("env", "VCCVD_JAVA_OPTS=-Xmx" + size));
    }

    private static void assertTooSmall(Host.Result result) {
        assertThat(result.err()).contains("MiB is too small", "raise -Xmx").doesNotContain("OutOfMemoryError");
        assertThat(result.status()).isOne();
    }

    @Test
    void aChangedSeedIsWarnedOfOnceAndNotAtAllIfItWasLoaded() {
        Pe pe = new Pe(lab.local, "");
        Path changed = lab.file("changed.xml", Lab.read(pe.config).replace("<snmp>", "<contact>one</contact><snmp>"));
        succeeded(pe.cli("load", changed));
        assertThat(startsWith(pe, Lab.read(changed))).doesNotContain("is ignored");
        assertThat(startsWith(pe, Lab.read(changed).replace(">one<", ">two<"))).contains("is ignored");
        assertThat(startsWith(pe, Lab.read(pe.config))).doesNotContain("is ignored");
    }

    /** The log of a start with this seed. */
    private static String startsWith(Pe pe, String seed) {
        pe.daemon().close();
        Lab.io(() -> Files.writeString(pe.config, seed));
        pe.start();
        return pe.daemon().stop().err();
    }
}
