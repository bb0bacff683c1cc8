/**
 * The agent as a service of its host: the watchdog, which has a thread of its own, what it tells systemd, and the
 * datagram sockets of that and of the log. It knows nothing of the rest of the agent.
 */
@NullMarked
package io.vccvd.agent.service;

import org.jspecify.annotations.NullMarked;
