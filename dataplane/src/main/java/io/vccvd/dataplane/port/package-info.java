/**
 * Linux sockets through java.lang.foreign, for what java.nio lacks: batches, segmentation offload and a sleep finer
 * than a millisecond. Beyond steering, it knows no protocol.
 * Sockets may be opened by any thread; all packet I/O is the engine thread's.
 * Structure layouts are those of 64-bit little-endian Linux.
 *
 * <p>This package is API, apart from what is marked {@link Internal}.
 */
@NullMarked
package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
