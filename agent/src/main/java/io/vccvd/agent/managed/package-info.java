/**
 * The managed objects: the one view that NETCONF, SNMP and the command line all read. Configuration goes down to the
 * engine on the committing thread; the engine's events come up on a thread of their own.
 */
@NullMarked
package io.vccvd.agent.managed;

import org.jspecify.annotations.NullMarked;
