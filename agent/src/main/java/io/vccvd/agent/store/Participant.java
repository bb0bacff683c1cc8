package io.vccvd.agent.store;

import io.vccvd.yang.data.DataException;
import java.util.function.Consumer;

/** A part of the agent that follows the configuration. */
public interface Participant {
    /** Reserves what the commit needs, without any visible effect. This is the last chance to refuse it. */
    Reservation prepare(Commit commit) throws DataException;

    /** One of the two methods is called, and {@code abort} also after an {@code apply} that threw. */
    interface Reservation {
        /** Carries the commit out. It is on disk by now. If this throws, the participant is given the opposite commit. */
        void apply();

        default void abort() {}
    }

    /** A participant that needs nothing reserved. */
    static Participant observer(Consumer<Commit> observer) {
        return new Observer(observer);
    }

    /** It only follows the configuration, so a start goes on even if it fails. */
    record Observer(Consumer<Commit> action) implements Participant {
        @Override
        public Reservation prepare(Commit commit) {
            return () -> action.accept(commit);
        }
    }
}
