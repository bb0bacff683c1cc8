/**
 * Takes each commit down to the engine, and adds and removes the managed objects with it. It runs on the committing thread,
 * except for the search for warnings, which has a thread of its own.
 */
@NullMarked
package io.vccvd.agent.managed.config;

import org.jspecify.annotations.NullMarked;
