/**
 * The MIB modules, declared as live views of the managed objects: a line for each column.
 * Also the notifications that they define.
 */
@NullMarked
package io.vccvd.agent.mib;

import org.jspecify.annotations.NullMarked;
