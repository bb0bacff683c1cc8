/**
 * The YANG actions: ping, verify, trace, capture, reset and clearing counters. An action runs on the thread of the session that
 * called it, which waits there for what the engine finds.
 */
@NullMarked
package io.vccvd.agent.managed.action;

import org.jspecify.annotations.NullMarked;
