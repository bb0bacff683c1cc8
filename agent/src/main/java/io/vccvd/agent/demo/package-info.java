/**
 * The guided demonstrations. They start real agents as child processes and manage them from outside, over SSH, SNMP and
 * the local socket, as any user would. Everything that they print was read from them.
 */
@NullMarked
package io.vccvd.agent.demo;

import org.jspecify.annotations.NullMarked;
