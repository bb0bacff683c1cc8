/**
 * What has happened to each service, and the availability that follows from it.
 *
 * <p>Everything is dated in <em>running time</em>: the milliseconds for which agents have run with this state directory, by
 * the monotonic clock. No step of the wall clock changes a duration. {@code Runs} turns running time into dates.
 *
 * <p>The event route and the alarms only put work on a queue. One thread takes it into memory, which answers all questions,
 * and another copies that to the folder {@code history} of the state directory. So a disk that is slow or full delays
 * nobody. The package reads the managed objects, and changes nothing but its own alarm.
 */
@NullMarked
package io.vccvd.agent.history;

import org.jspecify.annotations.NullMarked;
