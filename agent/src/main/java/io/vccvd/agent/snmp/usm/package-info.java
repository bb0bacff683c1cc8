/**
 * The engine's identity and its users' keys (RFC 3414), in the form that is stored and in the form that SNMP4J uses. It
 * has no thread, and touches one file of the state directory.
 */
@NullMarked
package io.vccvd.agent.snmp.usm;

import org.jspecify.annotations.NullMarked;
