package io.vccvd.agent.store;

import io.vccvd.yang.data.DataException;
import java.util.function.Consumer;

/** A part of the agent that follows the configuration. */
public interface Participant {
    /** Reserves what the commit needs, without any visible effect. This is the last chance to refuse it. */
    Reservation prepare(Commit commit) throws DataException;

    /** Exactly one of the two methods is called. */
    interface Reservation {
        /** Carries the commit out. It is on disk by now, so this must not fail. */
        void apply();

        default void abort() {}
    }

    /** A participant that needs nothing reserved. */
    static Participant observer(Consumer<Commit> observer) {
        return commit -> () -> observer.accept(commit);
    }
}
