/**
 * Linux sockets through java.lang.foreign, for what java.nio lacks: batches, segmentation offload and a sleep finer
 * than a millisecond. Beyond steering, it knows no protocol.
 * Sockets may be opened by any thread; all packet I/O is the engine thread's.
 * Structure layouts are those of 64-bit little-endian Linux.
 */
@NullMarked
package io.vccvd.dataplane.port;

import org.jspecify.annotations.NullMarked;
