package io.vccvd.agent.log;

import java.net.URI;
import org.apache.logging.log4j.message.MessageFactory;
import org.apache.logging.log4j.spi.ExtendedLogger;
import org.apache.logging.log4j.spi.LoggerContext;
import org.apache.logging.log4j.spi.LoggerContextFactory;
import org.apache.logging.log4j.spi.Provider;
import org.jspecify.annotations.Nullable;

/** Offers {@link Log} to the Log4j API. */
public final class LogProvider extends Provider {
    private static final int LOWEST_PRIORITY = 0;
    private static final Context CONTEXT = new Context();

    public LogProvider() {
        super(LOWEST_PRIORITY, CURRENT_VERSION);
    }

    @Override
    public LoggerContextFactory getLoggerContextFactory() {
        return CONTEXT;
    }

    private static final class Context implements LoggerContextFactory, LoggerContext {
        @Override
        public LoggerContext getContext(String caller, ClassLoader loader, Object external, boolean current) {
            return this;
        }

        @Override
        public LoggerContext getContext(
                String caller, ClassLoader loader, Object external, boolean current, URI settings, String name) {
            return this;
        }

        @Override
        public void removeContext(LoggerContext context) {}

        @Override
        public boolean isClassLoaderDependent() {
            return false;
        }

        @Override
        public @Nullable Object getExternalContext() {
            return null;
        }

        @Override
        public ExtendedLogger getLogger(String name) {
            return Log.logger(name);
        }

        @Override
        public ExtendedLogger getLogger(String name, @Nullable MessageFactory messages) {
            return getLogger(name);
        }

        @Override
        public boolean hasLogger(String name) {
            return Log.hasLogger(name);
        }

        @Override
        public boolean hasLogger(String name, Class<? extends MessageFactory> messages) {
            return hasLogger(name);
        }

        @Override
        public boolean hasLogger(String name, @Nullable MessageFactory messages) {
            return hasLogger(name);
        }
    }
}
