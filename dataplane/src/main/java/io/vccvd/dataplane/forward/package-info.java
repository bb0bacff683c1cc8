/**
 * The forwarding table, and the code that moves packets by it. Not API.
 *
 * <p>Pseudowires and LSPs write {@link Entry entries} into the {@link ForwardingTable}. The three inputs, {@link
 * MplsInput}, {@link L2tpInput} and {@link CircuitPort}, only read it: each finds a packet's entry, and then either hands
 * the packet to the entry's OAM receiver or carries out its {@link Action}. This package does not know why an entry is
 * as it is, nor what is in an OAM message.
 *
 * <p>It runs on the engine's thread, owns no socket, and allocates nothing for a frame. Any thread may read the counters
 * and the last offenders.
 */
@Internal
@NullMarked
package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
