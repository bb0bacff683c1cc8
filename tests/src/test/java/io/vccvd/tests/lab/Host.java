package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Where commands run: this machine, or a network namespace of the test's. */
public record Host(Lab lab, Optional<String> namespace, List<String> prefix) {
    public static final String PYTHON = "/usr/bin/python3";

    /** What a command printed, on both streams, and how it ended. */
    public record Result(int status, String out, String err) {
        public String all() {
            return out + err;
        }
    }

    public static String script(String name) {
        return Needs.ROOT.resolve("tests/src/test/python/" + name).toString();
    }

    /** The same place, for commands that have no capability. */
    public Host withoutPrivileges() {
        return new Host(
                lab,
                namespace,
                Stream.concat(prefix.stream(), Stream.of("setpriv", "--bounding-set=-all", "--inh-caps=-all"))
                        .toList());
    }

    public ProcessBuilder builder(Object... command) {
        List<String> words = new ArrayList<>(prefix);
        Stream.of(command)
                .flatMap(word -> word instanceof Collection<?> many ? many.stream() : Stream.of(word))
                .forEach(word -> words.add(word.toString()));
        ProcessBuilder builder = new ProcessBuilder(words);
        // The clients must not read or write anybody's own settings.
        String scratch = lab.path("scratch").resolveSibling("scratch").toString();
        builder.environment()
                .putAll(Map.of(
                        "MIBS", "", "SNMPCONFPATH", scratch, "SNMP_PERSISTENT_DIR", scratch, "LC_ALL", "C.UTF-8"));
        builder.environment().merge("PATH", "/usr/sbin:/sbin", (path, more) -> path + ":" + more);
        return builder;
    }

    public Result run(Object... command) {
        try (Daemon process = new Daemon(builder(command), lab)) {
            return process.finish();
        }
    }

    /** Runs a command that must succeed, and returns its standard output. */
    public String must(Object... command) {
        Result result = run(command);
        assertThat(result.status())
                .as(() -> Arrays.toString(command) + " printed " + result.all())
                .isZero();
        return result.out();
    }

    public Daemon start(Object... command) {
        return lab.own(new Daemon(builder(command), lab));
    }

    public Result vccvd(Object... arguments) {
        return run(Pe.COMMAND, List.of(arguments));
    }

    public String ip(String arguments) {
        return must("ip", List.of(arguments.split(" ", -1)));
    }

    /** Joins two namespaces by a veth pair, and brings both ends up. */
    public void link(String here, Host other, String there) {
        ip("link add " + here + " type veth peer name " + there + " netns " + other.namespace.orElseThrow());
        ip("link set " + here + " up");
        other.ip("link set " + there + " up");
    }

    public void address(String device, String address) {
        ip("addr add " + address + " dev " + device + (address.contains(":") ? " nodad" : ""));
    }
}
