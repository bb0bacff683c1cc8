/**
 * What has happened. Every event of a pseudowire, an LSP or a peer leaves the engine by the one {@link EventRoute}, on whose
 * thread it becomes log lines, alarms and YANG notifications.
 */
@NullMarked
package io.vccvd.agent.managed.event;

import org.jspecify.annotations.NullMarked;
