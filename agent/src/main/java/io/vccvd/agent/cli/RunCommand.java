package io.vccvd.agent.cli;

import io.vccvd.agent.Agent;
import io.vccvd.agent.managed.Names;
import io.vccvd.agent.metrics.MetricsServer;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.Target;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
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
    private static final String SEED_DIGEST = "seed.sha256";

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

    @Option(
            names = "--metrics",
            paramLabel = "HOST:PORT",
            converter = HostAndPort.class,
            description = "Where to serve /metrics and /health over HTTP (default: nowhere).")
    @Nullable
    InetSocketAddress metrics;

    @Option(
            names = "--metrics-per-pseudowire",
            description = "Give each pseudowire and LSP series of its own: eight or more for each pseudowire.")
    boolean perPseudowire;

    @Option(names = "--no-udp-offload", description = "Send and receive one datagram at a time, without GSO and GRO.")
    boolean noUdpOffload;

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
        if (perPseudowire && metrics == null) {
            throw new ParameterException(spec.commandLine(), "--metrics-per-pseudowire needs --metrics");
        }
        Optional<InputFile> seed = config == null ? Optional.empty() : Optional.of(new InputFile(config));
        logging.start();
        AgentProcess process = new AgentProcess(Duration.ofSeconds(hangLimit));
        Agent agent = process.start(() -> new Agent(
                new Agent.Options(
                        stateDirectory,
                        netconf,
                        snmp,
                        !noUdpOffload,
                        Optional.ofNullable(metrics)
                                .map(address -> new MetricsServer.Settings(address, perPseudowire))),
                (datastore, directory, stored) -> {
                    if (seed.isPresent()) {
                        plant(seed.get(), datastore, directory, stored);
                    }
                }));

        String addresses =
                "NETCONF on %s, SNMP on %s".formatted(Names.of(agent.netconfAddress()), Names.of(agent.snmpAddress()))
                        + agent.metricsAddress()
                                .map(address -> ", metrics on " + Names.of(address))
                                .orElse("");
        process.ready(addresses);
        spec.commandLine().getOut().println("vccvd ready: " + addresses);
        return agent.ended()
                .handle((_, cause) -> cause == null ? 0 : Main.FAILED)
                .join();
    }

    private void plant(InputFile seed, Datastore datastore, StateDirectory directory, boolean stored)
            throws IOException {
        if (!stored) {
            directory.write(SEED_DIGEST, seed.digest());
            seed.use(file -> {
                datastore.edit(Origin.AGENT, Target.RUNNING, file.edit(), true, false);
                return file;
            });
        } else if (!directory.read(SEED_DIGEST).equals(Optional.of(seed.digest()))) {
            log().warn(
                            "{} has changed since it seeded {}, and is ignored; apply it with: vccvd load {} --state-dir {}",
                            seed.path(),
                            stateDirectory,
                            seed.path(),
                            stateDirectory);
        }
    }

    /** Not a constant: every command's class is loaded at the start, and only this one should start Log4j. */
    private static Logger log() {
        return LogManager.getLogger(RunCommand.class);
    }
}
