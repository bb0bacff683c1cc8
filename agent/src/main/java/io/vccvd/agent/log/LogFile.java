package io.vccvd.agent.log;

import static java.util.stream.Collectors.joining;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.config.ConfigurationSource;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.config.Node;
import org.apache.logging.log4j.core.config.plugins.util.PluginManager;
import org.apache.logging.log4j.core.config.plugins.util.PluginType;
import org.apache.logging.log4j.core.config.xml.XmlConfiguration;
import org.apache.logging.log4j.core.util.Throwables;
import org.apache.logging.log4j.status.StatusData;
import org.apache.logging.log4j.status.StatusLogger;
import org.jspecify.annotations.Nullable;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * An operator's {@code log4j2.xml}. Log4j goes on with whatever part of a faulty file it understood; here a file is used
 * whole or not at all.
 *
 * @param rootLevel takes the place of the file's own
 */
record LogFile(Path path, Optional<Level> rootLevel, Flags flags, LoggerContext context) {
    /** The file may be sound, but one of its destinations cannot be opened now. */
    static final class UnavailableException extends IOException {
        UnavailableException(String message) {
            super(message);
        }
    }

    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_ERRORS_TOLD = 3;
    private static final Pattern IO_EXCEPTION = Pattern.compile("java\\.(io|net|nio\\.file)\\.\\w+Exception");

    /** Reads the file and puts it into effect. It may wait for a destination. If it throws, nothing has changed, and at each interval until it can be used. */
    void apply() throws IOException {
        context.reconfigure(load());
    }

    private Configuration load() throws IOException {
        ConfigurationSource source = read();
        List<Configuration> made = new ArrayList<>();
        List<StatusData> complaints = StatusLines.during(() -> {
            try {
                made.add(new Guarded(this, source));
                made.getFirst().initialize();
            } catch (RuntimeException | LinkageError e) {
                StatusLogger.getLogger().error("Log4j cannot use it: {}", e.toString());
            }
        });
        List<StatusData> errors = complaints.stream().filter(LogFile::isError).toList();
        // A server that refuses a connection is such an error, after which its appender keeps trying.
        if (errors.stream().allMatch(LogFile::isAboutDestination)) {
            complaints.forEach(status -> StatusLines.warn(context, path + ": " + StatusLines.describe(status)));
            return made.getFirst();
        }
        var _ = StatusLines.during(() -> made.forEach(LogFile::discard));
        List<StatusData> unavailable =
                errors.stream().filter(LogFile::isAboutDestination).toList();
        throw unavailable.isEmpty()
                ? new IOException(describe(errors))
                : new UnavailableException(describe(unavailable));
    }

    private String describe(List<StatusData> errors) {
        return errors.stream()
                .map(StatusLines::describe)
                .distinct()
                .limit(MAX_ERRORS_TOLD)
                .collect(joining("; ", path + ": ", ""));
    }

    /** A value that cannot be read, such as a misspelt level, is to Log4j only worth a warning. */
    private static boolean isError(StatusData status) {
        return status.getLevel().isMoreSpecificThan(Level.ERROR)
                || status.getMessage().getFormattedMessage().startsWith("Error while converting");
    }

    /** Some appenders give the exception, and some only name it. */
    private static boolean isAboutDestination(StatusData error) {
        return error.getThrowable() == null
                ? IO_EXCEPTION.matcher(error.getMessage().getFormattedMessage()).find()
                : Throwables.getRootCause(error.getThrowable()) instanceof IOException;
    }

    /** Closes the files and sockets of a configuration that never started. */
    private static void discard(Configuration configuration) {
        for (Appender appender : configuration.getAppenders().values()) {
            try {
                appender.stop();
            } catch (RuntimeException _) {
                // An AsyncAppender cannot stop before it has started, and holds nothing until then.
            }
        }
        configuration.getScheduler().stop();
    }

    private ConfigurationSource read() throws IOException {
        byte[] bytes;
        if (Files.isDirectory(path)) {
            throw new IOException(path + ": it is a directory");
        }
        try (InputStream in = Files.newInputStream(path)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        }
        if (bytes.length > MAX_BYTES) {
            throw new IOException(path + ": it is larger than the limit of " + (MAX_BYTES >> 20) + " MiB");
        }
        checkSyntax(bytes);
        return new ConfigurationSource(new ByteArrayInputStream(bytes), path.toFile());
    }

    /** Log4j's parser would print the fault on standard error, and leave the line out of its own report. */
    private void checkSyntax(byte[] bytes) throws IOException {
        try {
            SAXParserFactory parsers = SAXParserFactory.newDefaultNSInstance();
            parsers.setXIncludeAware(true);
            parsers.setFeature("http://xml.org/sax/features/external-general-entities", false);
            parsers.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
            parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
            parsers.newSAXParser()
                    .parse(
                            new ByteArrayInputStream(bytes),
                            new DefaultHandler(),
                            path.toUri().toString());
        } catch (SAXException | ParserConfigurationException | IOException e) {
            String line = e instanceof SAXParseException fault ? ":" + fault.getLineNumber() : "";
            throw new IOException(path + line + ": it is not well-formed XML: " + e.getMessage(), e);
        }
    }

    /** Every appender has a queue already, so an asynchronous logger is made a plain one, and needs no Disruptor. */
    private static final class Plugins extends PluginManager {
        Plugins() {
            super(Node.CATEGORY);
        }

        @Override
        public @Nullable PluginType<?> getPluginType(String name) {
            return super.getPluginType(name.replaceFirst("(?i)^Async(Root|Logger)$", "$1"));
        }
    }

    /** The file's configuration, with the flags' appender and the safeguards. */
    private static final class Guarded extends XmlConfiguration {
        private final LogFile file;
        private final Appender destination;
        private volatile String lastFault = "";

        Guarded(LogFile file, ConfigurationSource source) {
            super(file.context(), source);
            this.file = file;
            Flags.nameHost(this);
            destination = file.flags().appender().apply(this);
            addAppender(destination);
            setPluginManager(new Plugins());
        }

        /** The file's appenders take the place of those that were there, so the flags' one is added to them. */
        @Override
        public void createConfiguration(Node node, @Nullable LogEvent event) {
            super.createConfiguration(node, event);
            if (node.getName().equalsIgnoreCase("Appenders") && node.getObject() != null) {
                Map<String, Appender> appenders = node.getObject();
                if (appenders.putIfAbsent(destination.getName(), destination) != null) {
                    LOGGER.error("The appender name {} is taken by the destination of --log-to", destination.getName());
                }
            }
        }

        /** Log4j would log errors to standard output, and nothing else anywhere. */
        @Override
        protected void setToDefault() {
            LOGGER.error("It needs a Loggers element with a Root in it");
        }

        @Override
        protected void doConfigure() {
            super.doConfigure();
            file.rootLevel().ifPresent(getRootLogger()::setLevel);
            LoggerConfig status = new LoggerConfig(StatusLines.LOGGER, Level.WARN, false);
            status.addAppender(destination, null, null);
            addLogger(StatusLines.LOGGER, status);
            file.flags().safeguards().addTo(this);
        }

        /** Called when a file with a {@code monitorInterval} has changed, and at each interval until it can be used. */
        @Override
        public @Nullable Configuration reconfigure() {
            try {
                return file.load();
            } catch (IOException e) {
                String fault = String.valueOf(e.getMessage());
                if (!fault.equals(lastFault)) {
                    lastFault = fault;
                    StatusLines.warn(file.context(), "the log's configuration stays as it was: " + fault);
                }
                return null;
            }
        }
    }
}
