/**
 * The packet engine, and the entry point of the library. One thread owns every pseudowire, session and timer; it never
 * blocks, logs or waits for a caller. Other threads send it commands through a queue, receive its events through
 * another, and read statuses and counters without locks.
 *
 * <p>It holds the threads, the sockets and the wiring. The rules of the protocols are in the other packages.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.engine;

import org.jspecify.annotations.NullMarked;
