/**
 * The MIB modules, declared as live views of the managed objects: a line for each column.
 * The tables also supply the bindings that the notifications of {@code trap} carry.
 */
@NullMarked
package io.vccvd.agent.mib;

import org.jspecify.annotations.NullMarked;
