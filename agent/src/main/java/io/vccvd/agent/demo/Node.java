package io.vccvd.agent.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.sshd.client.SshClient;
import org.apache.sshd.client.channel.ClientChannel;
import org.apache.sshd.client.config.hosts.HostConfigEntryResolver;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.keyprovider.KeyIdentityProvider;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** One agent of the demonstration, as a child process, with an NMS of its own so that its traps can be told apart. */
final class Node implements AutoCloseable {
    private static final Pattern READY =
            Pattern.compile("vccvd ready: NETCONF on \\S+:([0-9]+), SNMP on \\S+:([0-9]+)");
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    final String name;
    final InetAddress address;
    final Path stateDirectory;
    final Nms nms;

    private final Secrets secrets;
    private final Path log;
    private final List<String> program = new ArrayList<>();
    private final Process process;
    private int netconfPort;
    private int snmpPort;

    Node(String name, InetAddress address, Path directory, Secrets secrets, String mainClass) throws IOException {
        this.name = name;
        this.address = address;
        this.secrets = secrets;
        stateDirectory = directory.resolve(name);
        log = directory.resolve(name + ".log");
        nms = new Nms(secrets);
        Path config = Files.writeString(directory.resolve(name + ".json"), """
                {"vccvd-system:system": {
                  "hostname": "%s",
                  "user": [{"name": "admin", "password": "$0$%s", "role": "admin"}],
                  "snmp": {
                    "community": [{"name": "nms", "secret": "%s"}],
                    "target": [{"name": "demo", "address": "127.0.0.1", "port": %d, "community": "nms"}]}}}
                """.formatted(
                        name, secrets.password(), secrets.community(), nms.port()));
        String anyPort = CanonicalForm.of(address) + ":0";
        program.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        program.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        program.addAll(List.of("-cp", System.getProperty("java.class.path"), mainClass));
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of(
                "run",
                "--state-dir",
                stateDirectory.toString(),
                "--config",
                config.toString(),
                "--netconf",
                anyPort,
                "--snmp",
                anyPort));
        process = new ProcessBuilder(command).redirectError(log.toFile()).start();
    }

    void awaitReady() throws IOException {
        Optional<Matcher> ready = process.inputReader()
                .lines()
                .map(READY::matcher)
                .filter(Matcher::find)
                .findFirst();
        if (ready.isEmpty()) {
            throw new IOException(
                    name + " did not start: " + Files.readString(log).strip());
        }
        netconfPort = Integer.parseInt(ready.get().group(1));
        snmpPort = Integer.parseInt(ready.get().group(2));
    }

    int netconfPort() {
        return netconfPort;
    }

    InetSocketAddress snmpAddress() {
        return new InetSocketAddress(address, snmpPort);
    }

    Variable get(OID instance) throws IOException {
        return nms.get(snmpAddress(), instance);
    }

    /** The agent's public host key, as a line of known_hosts has it. */
    String hostKey() throws IOException {
        return Files.readString(stateDirectory.resolve("ssh_host_ecdsa_key.pub"))
                .strip();
    }

    /** Logs in over SSH, and merges this into the running configuration. */
    void edit(Consumer<XmlWriter> config) throws IOException, DataException {
        String hostKey = hostKey();
        try (SshClient client = SshClient.setUpDefaultClient()) {
            client.setHostConfigEntryResolver(HostConfigEntryResolver.EMPTY);
            client.setKeyIdentityProvider(KeyIdentityProvider.EMPTY_KEYS_PROVIDER);
            client.setSignatureFactoriesNames("ecdsa-sha2-nistp256");
            client.setServerKeyVerifier((_, _, key) -> hostKey.startsWith(PublicKeyEntry.toString(key)));
            client.start();
            ClientSession session = client.connect("admin", CanonicalForm.of(address), netconfPort)
                    .verify(PATIENCE)
                    .getSession();
            session.addPasswordIdentity(secrets.password());
            session.auth().verify(PATIENCE);
            ClientChannel channel = session.createSubsystemChannel("netconf");
            channel.open().verify(PATIENCE);
            try (NetconfClient netconf =
                    new NetconfClient(channel.getInvertedOut(), channel.getInvertedIn(), session)) {
                merge(netconf, config);
            }
        }
    }

    /** The same, over the local socket. */
    void editLocally(Consumer<XmlWriter> config) throws IOException, DataException {
        try (NetconfClient netconf = NetconfClient.local(stateDirectory)) {
            merge(netconf, config);
        }
    }

    private static void merge(NetconfClient netconf, Consumer<XmlWriter> config) throws IOException, DataException {
        netconf.call(xml -> {
            config.accept(xml.start("edit-config")
                    .start("target")
                    .leaf("running", "")
                    .end()
                    .start("config"));
            xml.end().end();
        });
    }

    /** Runs a command of the command line against this agent, and returns what it printed. */
    String command(List<String> arguments, int expectedStatus) throws IOException, InterruptedException {
        Process client = new ProcessBuilder(
                        Stream.of(program, arguments, List.of("--state-dir", stateDirectory.toString()))
                                .flatMap(List::stream)
                                .toList())
                .redirectErrorStream(true)
                .start();
        String printed = new String(client.getInputStream().readAllBytes(), UTF_8);
        if (client.waitFor() != expectedStatus) {
            throw new IOException("vccvd " + String.join(" ", arguments) + " printed: " + printed.strip());
        }
        return printed;
    }

    CompletableFuture<Process> onExit() {
        return process.onExit();
    }

    @Override
    public void close() throws IOException {
        process.destroy();
        if (process.onExit()
                .completeOnTimeout(process, PATIENCE.toSeconds(), TimeUnit.SECONDS)
                .join()
                .isAlive()) {
            process.destroyForcibly();
        }
        nms.close();
    }
}
