package io.vccvd.agent.log;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Function;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.config.AbstractConfiguration;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.core.config.ConfigurationSource;

/**
 * What the flags of {@code vccvd run} ask for.
 *
 * @param appender makes the appender of {@code --log-to} and {@code --log-format}
 */
record Flags(Function<Configuration, Appender> appender, Level level, Safeguards safeguards) {
    /** The configuration that holds where the operator gives no file. */
    Configuration configuration(LoggerContext context) {
        Configuration configuration = new AbstractConfiguration(context, ConfigurationSource.NULL_SOURCE) {
            @Override
            protected void doConfigure() {
                Appender destination = appender.apply(this);
                addAppender(destination);
                getRootLogger().setLevel(level);
                getRootLogger().addAppender(destination, null, null);
                safeguards.addTo(this);
            }
        };
        nameHost(configuration);
        return configuration;
    }

    /** Gives a configuration the host's name. Log4j would otherwise ask the DNS, and could wait long for it. */
    static void nameHost(Configuration configuration) {
        String name;
        try {
            name = Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
        } catch (IOException _) {
            name = "unknown";
        }
        configuration.getProperties().put("hostName", name);
    }
}
