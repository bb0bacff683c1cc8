/**
 * The control plane of L2TPv3 (RFC 3931, RFC 4719, RFC 5641). It runs on the engine's thread, and owns no socket.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.l2tp;

import org.jspecify.annotations.NullMarked;
