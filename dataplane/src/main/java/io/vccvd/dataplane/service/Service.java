package io.vccvd.dataplane.service;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.Pseudowire;
import java.util.List;

/**
 * A service as the engine runs it. In a change, the engine first calls {@link #configure} or {@link #retire}, then deletes and
 * configures pseudowires, and last calls {@link #finishChange} or {@link #delete}. Packets may be handled between any two.
 */
@Internal
public interface Service<C extends ServiceConfig> {
    /**
     * Takes a configuration, and gives each pseudowire its role.
     *
     * @param pseudowires in the order of {@link ServiceConfig#pseudowires}; a new one is not configured yet
     */
    void configure(C config, List<Pseudowire> pseudowires);

    /** Lets go of the pseudowires that it no longer names, which now have their new configurations. */
    void finishChange();

    /** Hears that it is about to be deleted, so that it need not react to losing its pseudowires. */
    default void retire() {}

    /** Lets go of all its pseudowires. */
    void delete();
}
