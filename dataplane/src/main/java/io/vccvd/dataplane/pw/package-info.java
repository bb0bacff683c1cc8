/**
 * Pseudowires: their configuration, their control channel and their state. Everything that changes is changed by the
 * engine's thread alone; other threads read the immutable status and the counters. No sockets: packets leave through a
 * Link and arrive through a demultiplexer.
 */
@NullMarked
package io.vccvd.dataplane.pw;

import org.jspecify.annotations.NullMarked;
