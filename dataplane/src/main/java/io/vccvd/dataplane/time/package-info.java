/**
 * Timers and rate limits on an injected monotonic clock, in nanoseconds. Each object belongs to one thread; timers and
 * limits allocate nothing once built.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.time;

import org.jspecify.annotations.NullMarked;
