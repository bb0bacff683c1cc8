package io.vccvd.agent.store;

import java.util.Locale;

/** A datastore that can be edited and locked. */
public enum Target {
    RUNNING,
    CANDIDATE;

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
