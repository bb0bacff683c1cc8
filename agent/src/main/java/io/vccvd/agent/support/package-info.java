/**
 * What {@code vccvd support} gathers for a ticket, with the secrets taken out.
 *
 * <p>{@link io.vccvd.agent.support.DiagnosticSocket} runs in the agent, on a thread of its own, and takes no lock that
 * another part holds. All else runs in the command's process, and only reads.
 */
@NullMarked
package io.vccvd.agent.support;

import org.jspecify.annotations.NullMarked;
