/**
 * The agent as a service of its host: the watchdog, which has a thread of its own, and what it tells systemd. It knows
 * nothing of the rest of the agent.
 */
@NullMarked
package io.vccvd.agent.service;

import org.jspecify.annotations.NullMarked;
