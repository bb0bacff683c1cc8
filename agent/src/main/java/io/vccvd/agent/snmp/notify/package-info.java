/**
 * Notifications, on their way from the agent to its targets. A {@code Lane} holds them to the configured rate, {@code
 * Routing} has SNMP4J-Agent say which targets get each, and each target's {@code Receiver} keeps it until it has arrived.
 * Any thread may hand in news. One thread of the {@code Notifier} sends it, and never waits for the network or the disk.
 */
@NullMarked
package io.vccvd.agent.snmp.notify;

import org.jspecify.annotations.NullMarked;
