/**
 * Pseudowires: their configuration, their terms, their status and their events. API, apart from what is marked {@link
 * Internal}. Everything that changes is changed by the engine's thread alone; other threads read the immutable status and
 * the counters.
 *
 * <p>This package decides, and reads or writes no packet. A {@link Pseudowire} turns its status into entries of the
 * forwarding table, and gives its control channel the terms to run by. The types here that do take packets, such as {@link
 * MplsDemultiplexer} and {@link Link}, are the API's names for classes of {@code forward} and {@code vccv.channel}.
 */
@NullMarked
package io.vccvd.dataplane.pw;

import org.jspecify.annotations.NullMarked;
