/**
 * What holds now: the pseudowires, LSPs and interfaces with their indexes and counters, and their state as YANG data. Any
 * thread may read it, and reading never waits for the engine. The other three packages build on this one.
 */
@NullMarked
package io.vccvd.agent.managed.state;

import org.jspecify.annotations.NullMarked;
