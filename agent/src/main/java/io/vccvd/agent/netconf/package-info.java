/**
 * The NETCONF server (RFC 6241), over SSH and over the local socket. Each session has a thread that reads a request,
 * carries it out and writes the reply; a subscription has a second.
 */
@NullMarked
package io.vccvd.agent.netconf;

import org.jspecify.annotations.NullMarked;
