/**
 * Backups of a state directory, and the {@code .tar.gz} files that hold them.
 *
 * <p>It runs in a command's process and on its thread, never in the agent. It works on the directory's files alone, so a
 * backup needs the same permission as the local socket, and cannot be had over the network.
 */
@NullMarked
package io.vccvd.agent.backup;

import org.jspecify.annotations.NullMarked;
