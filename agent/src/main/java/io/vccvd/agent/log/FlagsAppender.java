package io.vccvd.agent.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.service.UnixDatagrams;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Optional;
import java.util.function.Function;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.appender.ConsoleAppender;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.layout.PatternLayout;

/** Makes the appender that {@code --log-to} and {@code --log-format} describe. */
final class FlagsAppender {
    /** An operator's file may refer to it by this name. */
    static final String NAME = "vccvd";

    private static final int DAEMON_FACILITY = 3;

    private FlagsAppender() {}

    /** Opens the socket, if there is one, and returns what makes the appender for each configuration in turn. */
    static Function<Configuration, Appender> open(LogDestination destination, LogFormat format, Optional<String> socket)
            throws IOException {
        if (destination == LogDestination.CONSOLE) {
            return configuration -> console(format, configuration);
        }
        String path = socket.orElse(destination == LogDestination.JOURNAL ? "/run/systemd/journal/socket" : "/dev/log");
        UnixDatagrams datagrams = new UnixDatagrams(path);
        return configuration -> new DatagramAppender(
                NAME,
                layout(destination, format, configuration),
                datagrams,
                () -> console(format, configuration).append(Log.notice("cannot log to " + path + Losses.MEANWHILE)));
    }

    /** It writes to the descriptor, and not through {@code System.err}, whose lock a blocked write would hold. */
    private static Appender console(LogFormat format, Configuration configuration) {
        return ConsoleAppender.newBuilder()
                .setName(NAME)
                .setTarget(ConsoleAppender.Target.SYSTEM_ERR)
                .setDirect(true)
                .setConfiguration(configuration)
                .setLayout(layout(LogDestination.CONSOLE, format, configuration))
                .build();
    }

    static PatternLayout layout(LogDestination destination, LogFormat format, Configuration configuration) {
        return PatternLayout.newBuilder()
                .setPattern(pattern(destination, format))
                .setAlwaysWriteExceptions(false)
                .setCharset(UTF_8)
                .setConfiguration(configuration)
                .build();
    }

    private static String pattern(LogDestination destination, LogFormat format) {
        return switch (destination) {
            case CONSOLE -> format.whole() + "\n";
            // The journal's native protocol. A line has no line feed, so it cannot add a field.
            case JOURNAL ->
                "PRIORITY=" + severityPlus(0) + "\nSYSLOG_FACILITY=" + DAEMON_FACILITY
                        + "\nSYSLOG_IDENTIFIER=vccvd\nMESSAGE=" + format.body() + "\n";
            // As syslog(3) writes, which is the one form that every local syslog reads. It pads the day with a space.
            case SYSLOG ->
                "<" + severityPlus(DAEMON_FACILITY << 3) + ">%d{MMM}{" + ZoneId.systemDefault()
                        + "}{en-US} %2d{d} %d{HH:mm:ss} vccvd["
                        + ProcessHandle.current().pid() + "]: " + format.body();
        };
    }

    /** The pattern for a line's severity (RFC 5424 §6.2.1), added to a number. */
    private static String severityPlus(int base) {
        return "%%level{FATAL=%d,ERROR=%d,WARN=%d,INFO=%d,DEBUG=%d,TRACE=%d}"
                .formatted(base + 2, base + 3, base + 4, base + 6, base + 7, base + 7);
    }
}
