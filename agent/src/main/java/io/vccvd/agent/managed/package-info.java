/**
 * The managed objects: the one view that NETCONF, SNMP, the metrics and the command line all read. Its four jobs each have
 * a package: {@code config} takes the configuration down to the engine, {@code state} says what holds now, {@code event}
 * tells what has happened, and {@code action} does what an operator asks for. None knows a management protocol.
 */
@NullMarked
package io.vccvd.agent.managed;

import org.jspecify.annotations.NullMarked;
