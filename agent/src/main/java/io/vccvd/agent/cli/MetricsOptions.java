package io.vccvd.agent.cli;

import io.vccvd.agent.metrics.MetricsServer;
import io.vccvd.agent.metrics.Tls;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Where and how the agent serves its metrics. */
final class MetricsOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--metrics",
            paramLabel = "HOST:PORT",
            converter = HostAndPort.class,
            description = "Where to serve /metrics and /health over HTTP (default: nowhere).")
    @Nullable
    InetSocketAddress address;

    @Option(
            names = "--metrics-per-pseudowire",
            description = "Give each pseudowire and LSP series of its own: eight or more for each pseudowire.")
    boolean perPseudowire;

    @Option(
            names = "--metrics-cert",
            paramLabel = "FILE",
            description = "Serve HTTPS instead, with this PEM certificate and its chain. A renewal needs no restart.")
    @Nullable
    Path certificate;

    @Option(names = "--metrics-key", paramLabel = "FILE", description = "That certificate's PEM key, not encrypted.")
    @Nullable
    Path key;

    @Option(
            names = "--metrics-client-ca",
            paramLabel = "FILE",
            description = "Serve only clients with a certificate that an authority in this PEM file has signed.")
    @Nullable
    Path authorities;

    /** Call it once the log has started. */
    Optional<MetricsServer.Settings> settings() throws IOException {
        require(!perPseudowire || address != null, "--metrics-per-pseudowire needs --metrics");
        require(certificate == null || address != null, "--metrics-cert needs --metrics");
        require(certificate == null || key != null, "--metrics-cert needs --metrics-key");
        require(key == null || certificate != null, "--metrics-key needs --metrics-cert");
        require(authorities == null || certificate != null, "--metrics-client-ca needs --metrics-cert");
        if (address == null) {
            return Optional.empty();
        }
        try {
            return Optional.of(new MetricsServer.Settings(
                    address,
                    perPseudowire,
                    certificate == null || key == null
                            ? Optional.empty()
                            : Optional.of(new Tls(certificate, key, Optional.ofNullable(authorities)))));
        } catch (IOException e) {
            throw new InvalidFileException("cannot serve the metrics over TLS: " + e.getMessage());
        }
    }

    private void require(boolean holds, String cure) {
        if (!holds) {
            throw new ParameterException(spec.commandLine(), cure);
        }
    }
}
