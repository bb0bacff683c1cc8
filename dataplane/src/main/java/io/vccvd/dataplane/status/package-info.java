/**
 * A pseudowire's faults, and the messages in which a static one tells them to its peer (RFC 6478). No sockets and no
 * thread of its own.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.status;

import org.jspecify.annotations.NullMarked;
