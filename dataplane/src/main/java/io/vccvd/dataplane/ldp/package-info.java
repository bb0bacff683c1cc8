/**
 * LDP for an edge (RFC 5036) over IPv4 and IPv6 (RFC 7552), and its signalling of pseudowires (RFC 8077). It runs on the engine's thread, and owns
 * no socket.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.ldp;

import org.jspecify.annotations.NullMarked;
