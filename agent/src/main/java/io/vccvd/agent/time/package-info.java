/** The agent's time and timers, behind an interface that tests can drive. It depends on no other package. */
@NullMarked
package io.vccvd.agent.time;

import org.jspecify.annotations.NullMarked;
