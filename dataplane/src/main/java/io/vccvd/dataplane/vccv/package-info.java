/**
 * VCCV's capabilities and the rules that select among them (RFC 5085, RFC 5885, RFC 7708). Pure values, usable from
 * any thread.
 */
@NullMarked
package io.vccvd.dataplane.vccv;

import org.jspecify.annotations.NullMarked;
