package io.vccvd.agent.cli;

import io.vccvd.agent.log.Log;
import io.vccvd.agent.log.LogDestination;
import io.vccvd.agent.log.LogFormat;
import java.io.IOException;
import java.util.Optional;
import org.apache.logging.log4j.Level;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** How the agent logs. */
final class LogOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--log-to",
            paramLabel = "WHERE",
            defaultValue = "console",
            description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}, which is standard error).")
    LogDestination destination;

    @Option(
            names = "--log-socket",
            paramLabel = "PATH",
            description = "The journal's or syslog's datagram socket, if it is not in the usual place.")
    @Nullable
    String socket;

    @Option(
            names = "--log-format",
            paramLabel = "FORMAT",
            defaultValue = "text",
            description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
    LogFormat format;

    @Option(
            names = "--log-level",
            paramLabel = "LEVEL",
            defaultValue = "${env:VCCVD_LOG_LEVEL:-info}",
            description = "One of off, error, warn, info, debug (default: ${DEFAULT-VALUE}; set by VCCVD_LOG_LEVEL).")
    String level;

    @Option(
            names = "--log-limit",
            paramLabel = "LINES",
            defaultValue = "500",
            description =
                    "Lines of one kind in 10 seconds; the rest are counted. 0 is no limit (default: ${DEFAULT-VALUE}).")
    int limit;

    void start() throws IOException {
        Level threshold = level.isEmpty() ? Level.INFO : Level.toLevel(level, null);
        if (threshold == null) {
            throw misuse("the log level is one of off, error, warn, info, debug, not " + level);
        }
        if (limit < 0) {
            throw misuse("--log-limit is a number of lines, or 0 for no limit");
        }
        if (socket != null && destination == LogDestination.CONSOLE) {
            throw misuse("--log-socket needs --log-to journal or --log-to syslog");
        }
        Log.start(destination, Optional.ofNullable(socket), format, threshold, limit);
    }

    private ParameterException misuse(String cure) {
        return new ParameterException(spec.commandLine(), cure);
    }
}
