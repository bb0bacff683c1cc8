/**
 * A UDP socket that knows and chooses its local address, through Linux's own calls. Each socket that listens has one thread.
 * It knows nothing of what it carries.
 */
@NullMarked
package io.vccvd.agent.snmp.udp;

import org.jspecify.annotations.NullMarked;
