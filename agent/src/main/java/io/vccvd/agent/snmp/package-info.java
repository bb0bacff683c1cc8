/**
 * What MIB modules are declared with: columns over live rows, their values and indexes, and the staging of a SET as one
 * transaction of the datastore. It has no thread and no socket. Columns are read on the server's thread, and set on its
 * thread for SETs.
 */
@NullMarked
package io.vccvd.agent.snmp;

import org.jspecify.annotations.NullMarked;
