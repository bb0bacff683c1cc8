/**
 * Sets Log4j Core up, from the flags of {@code vccvd run} or from an operator's file. It touches nothing else of the
 * agent.
 *
 * <p>Any thread may log, and never waits: {@link io.vccvd.agent.log.Safeguards} puts a queue and a thread before each
 * appender, whoever configured it.
 */
@NullMarked
package io.vccvd.agent.log;

import org.jspecify.annotations.NullMarked;
