/**
 * MPLS-TP: static, co-routed LSPs, at their end points (MEPs) and in transit (MIPs), with their OAM. It runs on the
 * engine's thread and owns no socket; other threads read only statuses, results and counters.
 */
@NullMarked
package io.vccvd.dataplane.tp;

import org.jspecify.annotations.NullMarked;
