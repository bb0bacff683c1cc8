package io.vccvd.agent.store;

import java.time.Duration;
import java.util.Optional;

/** The parameters of a commit that concern its confirmation (RFC 6241 §8.4.5.1). */
public record Confirmation(Optional<Duration> timeout, Optional<String> persist, Optional<String> persistId) {
    /** An ordinary commit. */
    public static final Confirmation NONE = new Confirmation(Optional.empty(), Optional.empty(), Optional.empty());

    /** A step in the life of a confirmed commit (RFC 6470). */
    public enum Step {
        START,
        EXTEND,
        COMPLETE,
        CANCEL,
        TIMEOUT
    }

    /** Hears of each step. */
    public interface Listener {
        void reached(Step step, Origin origin, Optional<Duration> timeout);
    }
}
