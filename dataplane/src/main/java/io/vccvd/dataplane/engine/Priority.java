package io.vccvd.dataplane.engine;

/**
 * The priority at which the engine's thread runs.
 *
 * @param level the real-time priority or the niceness; 0 if it is {@code NORMAL}
 * @param reason why it is no higher, or empty
 */
public record Priority(Kind kind, int level, String reason) {
    /** The kernel's ways to share out CPU time, the strongest first. */
    public enum Kind {
        REAL_TIME,
        NICE,
        NORMAL
    }

    /** How much priority to ask for. */
    public enum Request {
        /** None: the threads keep what the process was started with. */
        OFF,
        /** A niceness of -10 for the engine's thread alone, which suits an engine inside another program. */
        ENGINE_ONLY,
        /**
         * The most that is allowed, for the whole process. The JVM stops the engine at a safepoint until every other
         * thread has reached one too, so on a busy host the engine is only as prompt as the slowest of them.
         */
        PROCESS
    }
}
