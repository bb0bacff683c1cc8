package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the agent tells its host: systemd, the journal and syslog are sockets of the test's own. */
@SideBySide
class ServiceIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private Daemon listen(Object name, String... mode) {
        return lab.local
                .start(Host.PYTHON, Host.script("print_datagrams.py"), name, List.of(mode))
                .awaitOutput("bound");
    }

    private Daemon run(List<String> environment, Object... options) {
        List<String> ports = List.of("--netconf", "127.0.0.1:0", "--snmp", "127.0.0.1:0");
        return lab.local.start(
                "env", environment, Pe.COMMAND, "run", "--state-dir", lab.path("state"), ports, List.of(options));
    }

    /** Without BFD they are up at once, and each logs a line when it is disabled. */
    private Pe withPseudowires(int count, String... options) {
        return new Pe(lab.local, "", Config.tunnel(lab.address(1), lab.address(2)) + Config.many(count, ""), options);
    }

    private Path disabling(int count) {
        return lab.file("off.xml", Config.many(count, "<enabled>false</enabled>"));
    }

    private static long feeds(Daemon systemd) {
        return systemd.output()
                .lines()
                .filter(line -> line.contains("WATCHDOG=1"))
                .count();
    }

    @Test
    @Alone("a sound agent must keep within a hang limit of 2 s")
    void aHungEngineEndsTheProcessAndAStoppedProcessCarriesOn() {
        Needs.root();
        String socket = "@vccvd-test-" + UUID.randomUUID();
        Daemon systemd = listen(socket);
        Daemon paused = run(List.of("NOTIFY_SOCKET=" + socket, "WATCHDOG_USEC=400000"), "--hang-limit", 2);
        Daemon hung = run(List.of(), "--hang-limit", 3).awaitOutput("vccvd ready");
        systemd.awaitOutput("READY=1|STATUS=NETCONF on 127.0.0.1:").awaitOutput("WATCHDOG=1");

        // The one is stopped for as long as the other takes to give up, which is longer than its own limit.
        lab.local.must("sh", "-c", "kill -STOP " + paused.process().pid());
        lab.local.start(
                Host.PYTHON, Host.script("freeze_engine.py"), hung.process().pid());
        Host.Result end = hung.finish();
        assertThat(end.status()).isEqualTo(1);
        assertThat(end.err()).contains("FATAL the engine has hung for 3 s");

        long before = feeds(systemd);
        lab.local.must("sh", "-c", "kill -CONT " + paused.process().pid());
        until("the watchdog is fed again", () -> feeds(systemd) > before + 2);
        assertThat(paused.stop().status()).isZero();
        systemd.awaitOutput("STOPPING=1");
    }

    @Test
    void theJournalGetsFieldsAndAFloodIsCounted() {
        Path socket = lab.temporaryDirectory().resolve("journal");
        Daemon journal = listen(socket);
        Pe pe = withPseudowires(50, "--log-to=journal", "--log-socket=" + socket, "--log-limit=5");
        assertThat(pe.cli("load", disabling(50)).status()).isZero();
        pe.awaitUp(0);
        journal.awaitOutput("PRIORITY=4|SYSLOG_FACILITY=3|SYSLOG_IDENTIFIER=vccvd|MESSAGE=pseudowire \"pw0");
        assertThat(pe.daemon().stop().err()).isEmpty();
        journal.awaitOutput("MESSAGE=stopping|").awaitOutput("like \"pseudowire {} is down");
        assertThat(journal.output())
                .containsPattern("log lines suppressed: [1-9]")
                .doesNotContain(Config.PASSWORD);
    }

    @Test
    void syslogMayStartLateAndIsToldWhatItMissed() {
        Path socket = lab.temporaryDirectory().resolve("log");
        Daemon agent = run(List.of(), "--log-to=syslog", "--log-socket=" + socket, "--log-format=json")
                .awaitOutput("vccvd ready")
                .awaitOutput("\"message\":\"cannot log to " + socket);
        Daemon syslog = listen(socket).awaitOutput("log lines lost: ");
        agent.stop();
        assertThat(syslog.awaitOutput("stopping").output())
                .containsPattern(
                        "<30>\\w{3} [ \\d]\\d [\\d:]{8} vccvd\\["
                                + agent.process().pid()
                                + "]: \\{\"time\":\"[^\"]+\",\"level\":\"INFO\",\"logger\":\"[^\"]+\",\"message\":\"stopping\"}");
    }

    @Test
    void aBlockedDestinationStallsNeitherCommitsNorTheStop() {
        Path socket = lab.temporaryDirectory().resolve("log");
        listen(socket, "deaf");
        // More lines than a socket queues.
        Pe pe = withPseudowires(1000, "--log-to=syslog", "--log-socket=" + socket, "--log-limit=0");
        assertThat(pe.cli("load", disabling(1000)).status()).isZero();
        assertThat(pe.cli("show", "pseudowires", "pw00999").out()).contains("admin-down");
        assertThat(pe.daemon().stop().status()).isZero();
    }
}
