/**
 * Decides which SNMP notification each event calls for, and hands it to the notifier. These classes take their bindings from
 * the tables of {@code agent.mib}, and remember what targets were last told. They are called on the event route's thread,
 * except that an alarm or a failed authentication is told on the thread that found it.
 */
@NullMarked
package io.vccvd.agent.mib.trap;

import org.jspecify.annotations.NullMarked;
