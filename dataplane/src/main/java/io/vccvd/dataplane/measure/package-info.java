/**
 * Loss and delay measurement (RFC 6374) on the associated channel of a pseudowire or an LSP: the messages, the querier,
 * the responder and the thresholds. It runs on the engine's thread, owns no socket, and knows the channel only as a
 * {@link MeasuredChannel}. Any thread may read {@link Measurements}.
 *
 * <p>This package is API, apart from the types that are marked as internal.
 */
@NullMarked
package io.vccvd.dataplane.measure;

import org.jspecify.annotations.NullMarked;
