/**
 * MPLS-TP: static, co-routed LSPs, at their end points (MEPs) and in transit (MIPs), with their OAM; and the traces of
 * pseudowires, which share their route verification. It runs on the
 * engine's thread and owns no socket; other threads read only statuses, results and counters.
 *
 * <p>This package is API, apart from what is marked {@link Internal}.
 */
@NullMarked
package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
