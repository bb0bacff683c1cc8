/**
 * VCCV's capabilities and the rules that select among them (RFC 5085, RFC 5885, RFC 7708). API: pure values, usable from
 * any thread. The control channel that runs by a selection is in {@code vccv.channel}.
 */
@NullMarked
package io.vccvd.dataplane.vccv;

import org.jspecify.annotations.NullMarked;
