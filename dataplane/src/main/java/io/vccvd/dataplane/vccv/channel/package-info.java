/**
 * A pseudowire's control channel (RFC 5085, RFC 5885, RFC 7708). Not API. It runs on the engine's thread.
 *
 * <p>A {@link VccvNode} holds what all pseudowires share. Each pseudowire has a {@link VccvEndpoint} for its life, and a
 * {@link ControlChannel} each time that it is set up. The channel frames and polices the messages, discards those that
 * were not advertised, and hands each CV type to its protocol: BFD, a ping, or status messages.
 *
 * <p>It receives from the forwarding table and sends with the frames' header, but never writes the table. It knows
 * nothing of attachment circuits or of signalling: it is told the terms, and reports to a {@link VccvEndpoint.Owner}.
 *
 * <p>It is apart from {@code vccv} because it uses {@code ping}, which uses the values in {@code vccv}.
 */
@Internal
@NullMarked
package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
