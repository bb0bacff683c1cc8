/**
 * The command line. Only run and demo start anything; the other commands read a file, or talk NETCONF to the socket of
 * a running agent.
 */
@NullMarked
package io.vccvd.agent.cli;

import org.jspecify.annotations.NullMarked;
