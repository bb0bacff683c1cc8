package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Daemon;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** SSH's time-outs, in an agent whose wall clock libfaketime steps. */
@SideBySide
class SshTimeIT {
    private static final String SESSIONS =
            "<netconf-state xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-monitoring'><sessions/></netconf-state>";

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aStepOfTheWallClockEndsNothingAndAnUnusedConnectionStillEnds() {
        Needs.packages("faketime");
        Path offset = lab.file("offset", "+0");
        Host stepped = new Host(
                lab,
                Optional.empty(),
                List.of(
                        "env",
                        "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1",
                        "FAKETIME_TIMESTAMP_FILE=" + offset,
                        "FAKETIME_CACHE_DURATION=1",
                        "FAKETIME_DONT_FAKE_MONOTONIC=1",
                        "FAKETIME_FORCE_MONOTONIC_FIX=0"));
        Pe pe = new Pe(stepped, "");
        Ncclient admin = new Ncclient(lab.local);
        assertThat(admin.connect("127.0.0.1", pe.netconfPort(), "admin", Config.PASSWORD))
                .containsOnlyDigits();
        admin.subscribe();
        Needs.packages("openssh-client");
        Path key = lab.path("key");
        lab.local.must("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", key);
        admin.edit(Config.system("<user><name>admin</name><authorized-key>"
                        + Lab.read(Path.of(key + ".pub")).strip() + "</authorized-key></user>"))
                .assertOk();
        admin.edit("candidate", Config.system("<netconf><idle-timeout>1</idle-timeout></netconf>"))
                .assertOk();
        admin.call("m.commit(confirmed=True, timeout='600')").assertOk();

        for (long hours : new long[] {2, -2}) {
            Lab.io(() -> Files.move(lab.file("next", "%+dh".formatted(hours)), offset, StandardCopyOption.ATOMIC_MOVE));
            eventually(() -> {
                Instant told = Instant.parse(new LocalSession(pe).get(SESSIONS).at("//session[last()]/login-time"));
                assertThat(Duration.between(Instant.now(), told)
                                .plusMinutes(5 * hours)
                                .toHours())
                        .isEqualTo(hours);
            });
            // Its end shows that the time-outs have been looked at since the step.
            Daemon unused = lab.local.start("ssh", RawSession.sshOptions(pe, key), "-N", "admin@127.0.0.1");
            assertThat(unused.finish().err()).contains("closed");
            assertThat(admin.config("running").number("//idle-timeout")).isEqualTo(1);
        }
        assertThat(pe.daemon().output()).contains("it had no session for 1 s").doesNotContain("rolled back");
    }
}
