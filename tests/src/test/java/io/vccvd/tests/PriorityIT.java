package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The priority that the agent takes, as the kernel reports it. */
class PriorityIT {
    @RegisterExtension
    final Lab lab = new Lab();

    /** Each thread's name, with its scheduling: "rt 10", or "nice 0". */
    private static List<String> threadsOf(Pe pe) {
        return Lab.io(() -> {
            List<String> threads = new ArrayList<>();
            try (DirectoryStream<Path> tasks = Files.newDirectoryStream(
                    Path.of("/proc/" + pe.daemon().process().pid() + "/task"))) {
                for (Path task : tasks) {
                    try {
                        String[] stat = Files.readString(task.resolve("stat")).split("[()]", -1);
                        String[] fields = stat[stat.length - 1].strip().split(" ", -1);
                        threads.add(
                                stat[1] + ": " + (fields[38].equals("0") ? "nice " + fields[16] : "rt " + fields[37]));
                    } catch (IOException _) {
                        // It has ended.
                    }
                }
            }
            return threads;
        });
    }

    private Host limitedTo(String... limits) {
        return new Host(
                        lab,
                        Optional.empty(),
                        Stream.concat(Stream.of("prlimit"), Stream.of(limits)).toList())
                .withoutPrivileges();
    }

    @Test
    void realTimeIsLowAndAHeavyRequestLosesIt() {
        Needs.root();
        Assumptions.assumeTrue(lab.local.run("chrt", "-r", "10", "true").status() == 0, "this host refuses real time");
        Pe pe = new Pe(lab.local, Config.tunnel(lab.address(1), lab.address(2)) + Config.many(500, ""));
        assertThat(pe.daemon().output()).contains("the engine's priority is real-time 10");
        assertThat(pe.cli("show", "host").out()).containsPattern("Priority +real-time 10\n");
        LocalSession session = new LocalSession(pe);
        Callable<Boolean> calm = () -> threadsOf(pe).stream().allMatch(thread -> thread.contains(": rt "));
        until("every thread has real time", calm);
        assertThat(threadsOf(pe).stream().filter(thread -> !thread.endsWith("rt 1")))
                .containsExactlyInAnyOrder("engine: rt 10", "VM Thread: rt 9", "priority: rt 9");

        until("the session's thread loses real time", () -> {
            session.rpc("<get><filter type='xpath' select='//*[.=\"none\"]'/></get>")
                    .assertOk();
            return threadsOf(pe).stream().anyMatch(thread -> thread.matches("netconf.*: nice .*"));
        });
        assertThat(threadsOf(pe)).contains("engine: rt 10", "VM Thread: rt 9");
        until("every thread has real time again", calm);
    }

    @Test
    void whereRealTimeWouldBeRefusedOrFatalItTakesNicenessAndSaysSo() {
        Needs.root();
        Pe pe = new Pe(new Host(lab, Optional.empty(), List.of("prlimit", "--rttime=200000")), "");
        assertThat(pe.daemon().output()).contains("the engine's priority is nice -10 (real time was not taken");
        assertThat(threadsOf(pe)).contains("engine: nice -10", "VM Thread: nice -10");
    }

    @Test
    void withoutAnyPrivilegeItStartsAndSaysWhatItWouldNeed() {
        Needs.root();
        Pe pe = new Pe(limitedTo("--rtprio=0", "--nice=0"), "");
        assertThat(pe.cli("show", "host").out()).containsPattern("Priority +normal .*CAP_SYS_NICE");
        assertThat(threadsOf(pe)).allMatch(thread -> thread.endsWith(": nice 0"));
    }

    @Test
    void theOperatorCanTurnItOff() {
        Pe pe = new Pe(lab.local, "", "", "--priority", "off");
        assertThat(pe.cli("show", "host").out()).contains("(priority is turned off)");
        assertThat(threadsOf(pe).stream()
                        .map(thread -> thread.replaceFirst(".*: ", ""))
                        .distinct())
                .singleElement()
                .asString()
                .startsWith("nice");
    }
}
