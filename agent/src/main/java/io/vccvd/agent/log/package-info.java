/**
 * Where the lines of the Log4j API go. Any thread may log and never waits; one thread writes.
 *
 * <p>This takes the place of Log4j Core, which cannot reach the journal or a local syslog socket, does not count what it
 * drops, and loads more classes at the start than the whole agent does.
 */
@NullMarked
package io.vccvd.agent.log;

import org.jspecify.annotations.NullMarked;
