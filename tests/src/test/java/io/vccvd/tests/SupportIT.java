package io.vccvd.tests;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The archive for a ticket says what it can of an agent in any state, and never a secret. */
@SideBySide
class SupportIT {
    private static final String IN_ENVIRONMENT = "token-in-the-environment";
    private static final String IN_OPTIONS = "password-in-the-options";
    private static final String FORMER = "a-former-community";
    private static final String ON_TRIAL = "an-unconfirmed-community";

    @RegisterExtension
    final Lab lab = new Lab();

    private final Set<String> secrets = new HashSet<>(Set.of(IN_ENVIRONMENT, IN_OPTIONS, FORMER, ON_TRIAL));

    @Test
    void aRunningAHungAndAStoppedAgentEachGiveWhatCanBeHadAndNoSecret() throws Exception {
        Host plain = lab.namespace();
        plain.ip("link add core type veth peer name far-end");
        List<String> environment = List.of(
                "env",
                "PATH=" + fakeJournal() + ":" + System.getenv("PATH"),
                "API_TOKEN=" + IN_ENVIRONMENT,
                "VCCVD_JAVA_OPTS=-XX:TieredStopAtLevel=1 -Dtrust.password=" + IN_OPTIONS);
        Host host = new Host(
                lab,
                plain.namespace(),
                Stream.concat(plain.prefix().stream(), environment.stream()).toList());
        Path everyFeature = Needs.ROOT.resolve("tests/src/test/resources/released/every-feature.xml");
        Pe pe = new Pe(host, everyFeature, "--log-level", "debug");
        LocalSession session = new LocalSession(pe);
        session.edit(community(FORMER)).assertOk();
        session.edit(Config.system("<location>polled with " + FORMER + "</location>"))
                .assertOk();
        session.edit(community("a-later-community")).assertOk();
        session.edit(Config.system("<contact>poll with " + Config.READ + "</contact>"))
                .assertOk();
        noteSecrets(Lab.read(everyFeature) + session.config().data(), pe.stateDirectory);
        session.rpc(LocalSession.editConfig("candidate", community(ON_TRIAL))).assertOk();
        session.rpc("<commit><confirmed/></commit>").assertOk();

        // This one is gathered from outside the agent's namespace.
        Map<String, String> running = gather(new Host(lab, Optional.empty(), environment), pe.stateDirectory, 120);
        assertThat(running.get("README.txt")).contains("Nothing is missing");
        assertThat(running.get("versions.txt"))
                .contains(
                        "The running agent", "process " + pe.daemon().process().pid());
        assertThat(running.get("threads.txt")).contains("\"local-socket\"", "at io.vccvd.dataplane.engine.");
        assertThat(running.get("log.txt")).contains("configuration changed by");
        assertThat(running.get("journal.txt")).contains("an earlier run");
        assertThat(running.get("config.xml"))
                .contains("<local-cookie>(secret)<", "poll with (secret)", "polled with (secret)", "<hostname>pe1<");
        assertThat(running.get("state.xml")).contains("<oper-status>", "<alarm>");
        assertThat(running.get("show/pseudowires.txt")).contains("STATUS");
        assertThat(running.get("show/commits.txt")).contains("vccvd show commits 2", "(secret)");
        assertThat(running).containsKeys("show/history.txt", "show/availability.txt");
        assertThat(running.get("host/priority.txt")).contains("local-socket");
        assertThat(running.get("host/links.txt")).contains("far-end");
        assertThat(running.get("host/addresses.txt")).contains("127.0.0.1/8");
        assertThat(running.get("host/routes.txt")).contains("local 127.0.0.1");
        assertThat(running.get("host/limits.txt")).contains("Max realtime priority");
        assertThat(running.get("host/kernel.txt")).contains("Linux version");
        assertThat(running.get("host/process.txt")).contains("vccvd run --state-dir", "VmRSS");

        lab.local.must("sh", "-c", "kill -STOP " + pe.daemon().process().pid());
        Map<String, String> hung = gather(host, pe.stateDirectory, 2);
        assertThat(hung.get("README.txt")).contains("state.xml and the folder show: no answer in 2 s");
        assertThat(hung.get("host/process.txt")).contains("T (stopped)");
        assertThat(hung).doesNotContainKeys("state.xml", "threads.txt");

        pe.daemon().close();
        Map<String, String> stopped = gather(host, pe.stateDirectory, 120);
        assertThat(stopped.get("README.txt")).contains("no agent is running", "threads.txt");
        assertThat(stopped.get("stored-config.xml")).contains("<hostname>pe1<", "<password>(secret)<");
        assertThat(stopped.get("stored-commits.txt")).contains("first-configuration", "spare");
        assertThat(stopped.keySet()).anyMatch(name -> name.startsWith("history/"));
        assertThat(stopped.get("host/links.txt")).contains("far-end");
    }

    private static String community(String secret) {
        return Config.snmp("<community><name>spare</name><secret>" + secret + "</secret></community>");
    }

    /** Stands in for this machine's journal, with the line on which the JVM repeats its environment. */
    private Path fakeJournal() throws IOException {
        Path folder = lab.temporaryDirectory();
        Path script = Files.writeString(folder.resolve("journalctl"), """
                #!/bin/sh
                echo 'pe1 vccvd[7]: Picked up JAVA_TOOL_OPTIONS: -Dtoken=%s'
                echo 'pe1 vccvd[7]: an earlier run'
                """.formatted(IN_ENVIRONMENT));
        assertThat(script.toFile().setExecutable(true)).isTrue();
        return folder;
    }

    /** Each secret as it was given and as it is stored, the hashes and keys within it, and the private host keys. */
    private void noteSecrets(String configuration, Path stateDirectory) {
        Set<String> kinds = new HashSet<>();
        Pattern.compile("<([a-z-]*(?:secret|password|cookie)|key)>([^<\\s][^<]*)<")
                .matcher(configuration)
                .results()
                .forEach(leaf -> {
                    kinds.add(leaf.group(1));
                    secrets.add(leaf.group(2).substring(leaf.group(2).lastIndexOf('$') + 1));
                    if (leaf.group(2).startsWith("$key$")) {
                        secrets.add(leaf.group(2).split("\\$", -1)[4]);
                    }
                });
        assertThat(kinds)
                .contains(
                        "secret",
                        "hex-secret",
                        "password",
                        "auth-password",
                        "priv-password",
                        "key",
                        "local-cookie",
                        "remote-cookie");
        assertThat(secrets).contains(Config.PASSWORD, "md5-secret", "udp-secret", "bfd-key", "tp-key");
        for (String key : List.of("ssh_host_ed25519_key", "ssh_host_ecdsa_key")) {
            Lab.read(stateDirectory.resolve(key))
                    .lines()
                    .filter(line -> line.length() > 30)
                    .forEach(secrets::add);
        }
        secrets.add(Lab.read(stateDirectory.resolve("seed.sha256")));
    }

    private Map<String, String> gather(Host host, Path stateDirectory, int timeout) throws Exception {
        Path file = lab.path("support.tar.gz");
        String said = host.must(Pe.COMMAND, "support", file, "--state-dir", stateDirectory, "--timeout", timeout);
        Path unpacked = lab.temporaryDirectory();
        lab.local.must("tar", "-xzf", file, "-C", unpacked, "--strip-components=1");
        Map<String, String> parts = new TreeMap<>();
        try (Stream<Path> files = Files.walk(unpacked)) {
            for (Path one : files.filter(Files::isRegularFile).toList()) {
                parts.put(unpacked.relativize(one).toString(), Files.readString(one, ISO_8859_1));
            }
        }
        assertThat(said.contains("Missing: ")).isEqualTo(parts.get("README.txt").contains("Missing:"));
        assertThat(parts.keySet()).noneMatch(name -> name.endsWith(".zip"));
        String everything = (said + parts).toLowerCase(Locale.ROOT);
        for (String secret : secrets) {
            assertThat(formsOf(secret))
                    .as(secret)
                    .noneMatch(form -> everything.contains(form.toLowerCase(Locale.ROOT)));
        }
        return parts;
    }

    private static List<String> formsOf(String secret) throws Exception {
        byte[] bytes = secret.getBytes(UTF_8);
        List<String> forms = new ArrayList<>(List.of(
                secret,
                HexFormat.of().formatHex(bytes),
                Base64.getEncoder().withoutPadding().encodeToString(bytes)));
        for (String hash : List.of("MD5", "SHA-1", "SHA-256", "SHA-512")) {
            forms.add(HexFormat.of().formatHex(MessageDigest.getInstance(hash).digest(bytes)));
        }
        if (secret.matches("([0-9a-f]{2})+")) {
            byte[] octets = HexFormat.of().parseHex(secret);
            forms.add(HexFormat.ofDelimiter(":").formatHex(octets));
            forms.add(new BigInteger(1, octets).toString());
        }
        return forms;
    }
}
