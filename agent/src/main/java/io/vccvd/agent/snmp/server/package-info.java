/**
 * The path of a request. SNMP4J decodes and authenticates it. SNMP4J-Agent finds the sender's view, looks the columns up
 * and runs the phases of a SET. The thread {@code snmp} reads the managed objects as they are at that moment, and waits for
 * no writer; only the thread {@code snmp-set} changes the datastore.
 */
@NullMarked
package io.vccvd.agent.snmp.server;

import org.jspecify.annotations.NullMarked;
