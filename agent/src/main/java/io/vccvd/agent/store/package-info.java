/**
 * The one datastore and the one way to change it: normalise, authorise, validate, reserve, persist, apply. Readers
 * take the running configuration without a lock; writers take turns on the calling thread.
 */
@NullMarked
package io.vccvd.agent.store;

import org.jspecify.annotations.NullMarked;
