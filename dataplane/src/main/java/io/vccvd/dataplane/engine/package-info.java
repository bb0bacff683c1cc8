/**
 * The packet engine, and the entry point of the library. One thread owns every pseudowire, session and timer; it never
 * blocks, logs or waits for a caller. Other threads send it commands through a queue, receive its events through
 * another, and read statuses and counters without locks.
 */
@NullMarked
package io.vccvd.dataplane.engine;

import org.jspecify.annotations.NullMarked;
