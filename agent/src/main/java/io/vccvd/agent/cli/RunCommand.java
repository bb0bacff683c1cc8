package io.vccvd.agent.cli;

import io.vccvd.agent.Agent;
import io.vccvd.agent.log.Log;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.metrics.MetricsServer;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "run",
        description = "Runs the agent, until it is sent SIGTERM or SIGINT.",
        footer = "%nExample:%n  vccvd run --state-dir /var/lib/vccvd --config pe1.json --snmp 0.0.0.0:1161")
final class RunCommand implements Callable<Integer> {

    @Spec
    CommandSpec spec;

    @Option(
            names = "--state-dir",
            required = true,
            paramLabel = "DIR",
            description = "Where the configuration and the keys are kept.")
    Path stateDirectory;

    @Option(
            names = "--config",
            paramLabel = "FILE",
            description = "The first configuration, for an empty state directory.")
    @Nullable
    Path config;

    @Option(
            names = "--netconf",
            paramLabel = "HOST:PORT",
            defaultValue = "127.0.0.1:1830",
            converter = HostAndPort.class,
            description = "Where to listen for NETCONF over SSH (default: ${DEFAULT-VALUE}).")
    InetSocketAddress netconf;

    @Option(
            names = "--snmp",
            paramLabel = "HOST:PORT",
            defaultValue = "127.0.0.1:1161",
            converter = HostAndPort.class,
            description = "Where to listen for SNMP (default: ${DEFAULT-VALUE}).")
    InetSocketAddress snmp;

    @Mixin
    MetricsOptions metrics;

    @Option(names = "--no-udp-offload", description = "Send and receive one datagram at a time, without GSO and GRO.")
    boolean noUdpOffload;

    @Option(
            names = "--priority",
            paramLabel = "auto|off",
            defaultValue = "auto",
            description =
                    "Whether to take the best CPU priority that the process is allowed (default: ${DEFAULT-VALUE}).")
    String priority;

    @Option(
            names = "--hang-limit",
            paramLabel = "SECONDS",
            defaultValue = "10",
            description = "Exit with status 1 if the packet engine stands still this long (default: ${DEFAULT-VALUE}).")
    int hangLimit;

    @Mixin
    LogOptions logging;

    @Override
    public Integer call() throws IOException, DataException {
        if (hangLimit < 1) {
            throw new ParameterException(spec.commandLine(), "--hang-limit is at least 1 second");
        }
        if (!List.of("auto", "off").contains(priority)) {
            throw new ParameterException(
                    spec.commandLine(), "--priority is auto or off, not " + DataError.quote(priority));
        }
        Log log = logging.start();
        Optional<MetricsServer.Settings> served = metrics.settings();
        AgentProcess process = new AgentProcess(log, Duration.ofSeconds(hangLimit));
        Agent agent = process.start(() -> new Agent(
                new Agent.Options(stateDirectory, netconf, snmp, !noUdpOffload, priority.equals("auto"), served),
                config == null ? (_, _, _) -> {} : new Seed(config, stateDirectory)));
        String addresses = "NETCONF on %s, SNMP on %s"
                        .formatted(CanonicalForm.of(agent.netconfAddress()), CanonicalForm.of(agent.snmpAddress()))
                + agent.metricsAddress()
                        .map(address -> ", metrics on " + CanonicalForm.of(address))
                        .orElse("");
        process.ready(addresses);
        spec.commandLine().getOut().println("vccvd ready: " + addresses);
        return agent.ended()
                .handle((_, cause) -> cause == null ? 0 : Main.FAILED)
                .join();
    }
}
