package io.vccvd.tests.lab;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A vccvd agent, run as a user runs it. */
public final class Pe {
    /** The built program. The launcher would look for newer sources first. */
    public static final Path COMMAND = Needs.ROOT.resolve("packaging/target/vccvd/bin/vccvd");

    private static final Pattern READY =
            Pattern.compile("vccvd ready: NETCONF on \\S+:([0-9]+), SNMP on \\S+:([0-9]+)(?:, metrics on (\\S+))?");

    public final Host host;
    public final Path stateDirectory;
    public final Path config;

    private final List<String> options;
    private Daemon daemon;
    private Matcher ports;
    private Ncclient admin;

    /** Starts an agent with the usual credentials and this configuration. It does not wait for it. */
    public Pe(Host host, String snmp, String xml, String... options) {
        this(host, host.lab().file("config.xml", Config.credentials(snmp) + xml), options);
    }

    public Pe(Host host, String xml) {
        this(host, "", xml);
    }

    public Pe(Host host, Path config, String... options) {
        this.host = host;
        this.config = config;
        this.options = List.of(options);
        stateDirectory = host.lab().path("state");
        start();
    }

    public void start() {
        List<String> snmp = options.contains("--snmp") ? List.of() : List.of("--snmp", "127.0.0.1:0");
        daemon = host.start(
                COMMAND,
                "run",
                "--state-dir",
                stateDirectory,
                "--config",
                config,
                "--netconf",
                "127.0.0.1:0",
                snmp,
                options);
        ports = null;
        admin = null;
    }

    /** The process, once it serves. */
    public Daemon daemon() {
        if (ports == null) {
            ports = READY.matcher(daemon.awaitOutput("vccvd ready").output());
            assertThat(ports.find()).isTrue();
        }
        return daemon;
    }

    public void killAndRestart() {
        daemon().close();
        start();
    }

    public int netconfPort() {
        daemon();
        return Integer.parseInt(ports.group(1));
    }

    public int snmpPort() {
        daemon();
        return Integer.parseInt(ports.group(2));
    }

    /** The administrator's session, which is opened when it is first needed. */
    public Ncclient netconf() {
        if (admin == null) {
            admin = login("admin");
        }
        return admin;
    }

    public Ncclient login(String user) {
        Ncclient client = new Ncclient(host);
        assertThat(client.connect("127.0.0.1", netconfPort(), user, Config.PASSWORD))
                .containsOnlyDigits();
        return client;
    }

    public void edit(String xml) {
        netconf().edit(xml).assertOk();
    }

    /** A leaf of a pseudowire's state, such as {@code bfd/local-state}. */
    public String state(String pseudowire, String leaf) {
        return netconf().get(Config.change(pseudowire, "<state/>")).at("//state/" + leaf);
    }

    public long counter(String pseudowire, String name) {
        return Long.parseLong(state(pseudowire, "counters/" + name));
    }

    public void awaitState(String pseudowire, String leaf, String value) {
        eventually(() ->
                assertThat(state(pseudowire, leaf)).as(pseudowire + " " + leaf).isEqualTo(value));
    }

    /** Waits until this many pseudowires are up. */
    public void awaitUp(int count) {
        eventually(() -> assertThat(
                        all("<oper-status/>").all("//oper-status[.='up']").size())
                .as("pseudowires that are up")
                .isEqualTo(count));
    }

    /** How often BFD has failed, on all pseudowires together. */
    public long failures() {
        return all("<bfd><failure-count/></bfd>").all("//failure-count").stream()
                .mapToLong(Long::parseLong)
                .sum();
    }

    private Xml all(String stateFilter) {
        return netconf().get(Config.pseudowires("<pseudowire><state>" + stateFilter + "</state></pseudowire>"));
    }

    public NetSnmp snmp() {
        return snmp(List.of("-v2c", "-c", Config.WRITE));
    }

    public NetSnmp snmpV3() {
        return snmp(NetSnmp.V3);
    }

    public NetSnmp snmp(List<String> options) {
        return new NetSnmp(host, "127.0.0.1:" + snmpPort(), options);
    }

    /** The body at a path of the metrics server, or else the status. */
    public String http(String path) {
        daemon();
        String script = """
        import http.client, sys
        server = http.client.HTTPConnection(sys.argv[1])
        server.request('GET', sys.argv[2])
        reply = server.getresponse()
        sys.stdout.write(reply.read().decode() if reply.status == 200 else str(reply.status))
        """;
        return host.must(Host.PYTHON, "-c", script, ports.group(3), path);
    }

    public double metric(String series) {
        return http("/metrics")
                .lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findAny()
                .orElseThrow();
    }

    /** Runs a command of the command line against this agent. */
    public Host.Result cli(Object... arguments) {
        daemon();
        return host.run(COMMAND, List.of(arguments), "--state-dir", stateDirectory);
    }
}
