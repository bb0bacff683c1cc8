/**
 * Decides which SNMP notification each event calls for, and hands it to the notifier. These classes are called on the event
 * route's thread. They take their bindings from the tables of {@code agent.mib}, and remember what targets were last told.
 */
@NullMarked
package io.vccvd.agent.mib.trap;

import org.jspecify.annotations.NullMarked;
