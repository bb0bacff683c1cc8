package io.vccvd.tests.lab;

import static io.vccvd.tests.lab.Wait.eventually;
import static io.vccvd.tests.lab.Wait.until;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** FRR's zebra with ldpd or bfdd, in a namespace. */
public final class Frr {
    private final Host host;
    private final Path directory;
    private Daemon ldpd;

    public Frr(Host host, String settings) {
        this(host, "ldpd", settings);
        ldpd = start("ldpd", "--ctl_socket", directory);
    }

    /** Starts zebra and bfdd, which logs each change of state, and returns bfdd. */
    public static Daemon bfdd(Host host, String peers) {
        Frr frr = new Frr(host, "bfdd", "debug bfd peer");
        Daemon bfdd = frr.start("bfdd", "--bfdctl", frr.directory.resolve("bfdd.sock"), "--limit-fds", 16_384);
        until("bfdd listens", () -> Files.exists(frr.directory.resolve("bfdd.vty")));
        host.start(
                "vtysh",
                "--vty_socket",
                frr.directory,
                "--config_dir",
                frr.directory,
                "-f",
                host.lab().file("peers.conf", peers));
        return bfdd;
    }

    private Frr(Host host, String daemon, String settings) {
        Needs.packages("frr");
        this.host = host;
        directory = host.lab().temporaryDirectory();
        Stream.of("zebra.conf", "vtysh.conf").forEach(name -> Lab.append(directory.resolve(name), ""));
        Lab.append(directory.resolve(daemon + ".conf"), settings);
        host.must("chown", "-R", "frr:frr", directory);
        start("zebra");
        until("zebra listens", () -> Files.exists(directory.resolve("zserv.api")));
    }

    public void killAndRestart() {
        ldpd.close();
        ldpd = start("ldpd", "--ctl_socket", directory);
    }

    /** Waits for a condition. FRR 8.4's ldpd can die if a hello reaches it while it starts, so it is started again if it has. */
    public void await(ThrowingRunnable assertion) {
        eventually(() -> {
            if (!ldpd.process().isAlive()) {
                killAndRestart();
            }
            assertion.run();
        });
    }

    public String vtysh(String... commands) {
        return host.run(
                        "vtysh",
                        "--vty_socket",
                        directory,
                        "--config_dir",
                        directory,
                        Stream.of(commands)
                                .flatMap(command -> Stream.of("-c", command))
                                .toList())
                .out();
    }

    private Daemon start(String name, Object... more) {
        return host.start(
                "prlimit",
                "--nofile=16384",
                "/usr/lib/frr/" + name,
                "-f",
                directory.resolve(name + ".conf"),
                "-i",
                host.lab().path("pid").getFileName().toString().transform(directory::resolve),
                "-z",
                directory.resolve("zserv.api"),
                "--vty_socket",
                directory,
                "-P",
                "0",
                "--log",
                "stdout",
                List.of(more));
    }
}
