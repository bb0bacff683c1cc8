/**
 * The SNMP agent: credentials, request processing and the framework that MIB modules are declared in. SNMP4J does the
 * encoding and the security. One thread answers requests, reading the managed objects as they are at that moment.
 */
@NullMarked
package io.vccvd.agent.snmp;

import org.jspecify.annotations.NullMarked;
