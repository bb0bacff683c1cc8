/**
 * Asynchronous BFD (RFC 5880). A session owns no socket and no thread: its owner feeds it packets, its scheduler feeds
 * it time, and it answers through an Owner. The records are snapshots that any thread may read.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.bfd;

import org.jspecify.annotations.NullMarked;
