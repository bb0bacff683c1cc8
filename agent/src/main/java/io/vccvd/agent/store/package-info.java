/**
 * The one datastore and the one way to change it: normalise, authorise, validate, reserve, persist, apply. The last
 * three are the phases of a {@link io.vccvd.agent.store.Transaction}, which can also be undone.
 *
 * <p>Readers take the running configuration without a lock. Writers take turns, each on its own thread; rollbacks that
 * are due and abandoned transactions are handled on the clock's, and the files of the
 * {@link io.vccvd.agent.store.CommitLog} are written there. The package touches the state directory, and reaches the
 * rest of the agent only through {@link io.vccvd.agent.store.Participant}.
 */
@NullMarked
package io.vccvd.agent.store;

import org.jspecify.annotations.NullMarked;
