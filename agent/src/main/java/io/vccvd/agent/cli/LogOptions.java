package io.vccvd.agent.cli;

import io.vccvd.agent.log.Log;
import io.vccvd.agent.log.LogDestination;
import io.vccvd.agent.log.LogFormat;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.util.PropertiesUtil;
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

    @Option(
            names = "--log-config",
            paramLabel = "FILE",
            description = "A log4j2.xml of your own (default: the one that LOG4J_CONFIGURATION_FILE names, if any). "
                    + "In it, the appender named vccvd is the destination of --log-to.")
    @Nullable
    Path file;

    Log start() throws IOException {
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
        Log log = Log.start(destination, Optional.ofNullable(socket), format, threshold, limit);
        Optional<Path> own = Optional.ofNullable(file).or(this::fileOfLog4j);
        if (own.isPresent()) {
            boolean levelGiven = spec.commandLine().getParseResult().hasMatchedOption("--log-level");
            try {
                log.use(own.get(), levelGiven ? Optional.of(threshold) : Optional.empty());
            } catch (IOException e) {
                throw new InvalidFileException("cannot use the log's configuration " + Main.describe(e));
            }
        }
        return log;
    }

    /** The file that {@code -Dlog4j2.configurationFile} or {@code LOG4J_CONFIGURATION_FILE} names. */
    private Optional<Path> fileOfLog4j() {
        String name = PropertiesUtil.getProperties().getStringProperty("log4j2.configurationFile", "");
        try {
            return name.isEmpty()
                    ? Optional.empty()
                    : Optional.of(
                            name.startsWith("file:/")
                                    ? Path.of(URI.create(name))
                                    : Path.of(name.replaceFirst("^file:", "")));
        } catch (IllegalArgumentException e) {
            throw misuse("Log4j's configuration file must be a path or a file: URI, not " + name);
        }
    }

    private ParameterException misuse(String cure) {
        return new ParameterException(spec.commandLine(), cure);
    }
}
