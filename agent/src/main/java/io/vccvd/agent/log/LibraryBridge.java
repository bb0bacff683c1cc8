package io.vccvd.agent.log;

import org.apache.logging.slf4j.SLF4JServiceProvider;
import org.slf4j.ILoggerFactory;

/**
 * Log4j's bridge from SLF4J, which only libraries use, but with names that show it. The SSH library names a logger after
 * the object that logs, so in a subclass of ours its dumps of decrypted packets would pass {@link LibraryFilter}.
 */
public final class LibraryBridge extends SLF4JServiceProvider {
    @Override
    public ILoggerFactory getLoggerFactory() {
        ILoggerFactory loggers = super.getLoggerFactory();
        return name -> loggers.getLogger(LibraryFilter.isOurs(name) ? "library." + name : name);
    }
}
