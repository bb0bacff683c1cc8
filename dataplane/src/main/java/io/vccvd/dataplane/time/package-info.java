/**
 * Timers and rate limits on an injected monotonic clock, in nanoseconds. Each object belongs to one thread and
 * allocates nothing once built.
 */
@NullMarked
package io.vccvd.dataplane.time;

import org.jspecify.annotations.NullMarked;
