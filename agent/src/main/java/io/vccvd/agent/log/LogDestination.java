package io.vccvd.agent.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.service.UnixDatagrams;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.apache.logging.log4j.Level;

/** Where lines go. */
public enum LogDestination {
    CONSOLE,
    JOURNAL,
    SYSLOG;

    private static final int DAEMON_FACILITY = 3;

    /** Not {@code System.err}, whose lock a blocked write would hold. */
    private static final OutputStream STANDARD_ERROR = new FileOutputStream(FileDescriptor.err);

    Sink open(LogFormat format, Optional<String> socket) throws IOException {
        return switch (this) {
            case CONSOLE -> console(format);
            case JOURNAL ->
                datagrams(socket.orElse("/run/systemd/journal/socket"), format, line -> journal(line, format));
            case SYSLOG -> datagrams(socket.orElse("/dev/log"), format, syslog(format));
        };
    }

    static Sink console(LogFormat format) {
        return line -> {
            try {
                STANDARD_ERROR.write((format.whole(line) + "\n").getBytes(UTF_8));
                return true;
            } catch (IOException _) {
                return false;
            }
        };
    }

    /** The journal's native protocol. A line has no line feed, so it cannot add a field. */
    private static String journal(Line line, LogFormat format) {
        return "PRIORITY=%d\nSYSLOG_FACILITY=%d\nSYSLOG_IDENTIFIER=vccvd\nMESSAGE=%s\n"
                .formatted(line.severity(), DAEMON_FACILITY, format.body(line));
    }

    /** As syslog(3) writes, which is the one form that every local syslog reads. */
    private static Function<Line, String> syslog(LogFormat format) {
        DateTimeFormatter time = DateTimeFormatter.ofPattern("MMM ppd HH:mm:ss", Locale.US);
        long pid = ProcessHandle.current().pid();
        return line -> "<%d>%s vccvd[%d]: %s"
                .formatted(
                        DAEMON_FACILITY << 3 | line.severity(),
                        time.format(line.time().atZone(ZoneId.systemDefault())),
                        pid,
                        format.body(line));
    }

    private static Sink datagrams(String name, LogFormat format, Function<Line, String> encoder) throws IOException {
        UnixDatagrams socket = new UnixDatagrams(name);
        AtomicBoolean failing = new AtomicBoolean();
        return line -> {
            boolean sent = socket.send(encoder.apply(line));
            if (!failing.getAndSet(!sent) && !sent) {
                String news = "cannot log to " + name + "; lines are lost until it takes them";
                console(format).write(Line.of(Level.WARN, Log.class.getName(), news, null));
            }
            return sent;
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
