/**
 * The guided demonstration. It starts real agents as child processes and manages them from outside, over SSH and SNMP,
 * as any user would. Everything that it prints was read from them.
 */
@NullMarked
package io.vccvd.agent.demo;

import org.jspecify.annotations.NullMarked;
