package io.vccvd.agent.log;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.Marker;
import org.apache.logging.log4j.core.Logger;
import org.apache.logging.log4j.core.filter.AbstractFilter;
import org.apache.logging.log4j.message.Message;

/** Lets the libraries log only errors. Below that they log packets, and so keys, passwords and communities. */
final class LibraryFilter extends AbstractFilter {
    static boolean isOurs(String logger) {
        return logger.startsWith("io.vccvd.");
    }

    @Override
    public Result filter(Logger logger, Level level, Marker marker, String message, Object... parameters) {
        return judge(logger, level);
    }

    @Override
    public Result filter(Logger logger, Level level, Marker marker, Object message, Throwable cause) {
        return judge(logger, level);
    }

    @Override
    public Result filter(Logger logger, Level level, Marker marker, Message message, Throwable cause) {
        return judge(logger, level);
    }

    private static Result judge(Logger logger, Level level) {
        return level.isMoreSpecificThan(Level.ERROR) || isOurs(logger.getName()) ? Result.NEUTRAL : Result.DENY;
    }
}
