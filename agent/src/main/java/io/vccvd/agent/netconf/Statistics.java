package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.yang.data.Container;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;

/** The counters of RFC 6022 and RFC 8341, for a session or for the server. */
final class Statistics {
    /** Each is named as its leaf is. */
    enum Count {
        IN_RPCS,
        IN_BAD_RPCS,
        OUT_RPC_ERRORS,
        OUT_NOTIFICATIONS,
        IN_BAD_HELLOS,
        IN_SESSIONS,
        DROPPED_SESSIONS,
        DENIED_OPERATIONS,
        DENIED_DATA_WRITES,
        DENIED_NOTIFICATIONS
    }

    static final Set<Count> OF_SESSION = EnumSet.range(Count.IN_RPCS, Count.OUT_NOTIFICATIONS);
    static final Set<Count> OF_SERVER = EnumSet.range(Count.IN_RPCS, Count.DROPPED_SESSIONS);
    static final Set<Count> OF_NACM = EnumSet.range(Count.DENIED_OPERATIONS, Count.DENIED_NOTIFICATIONS);

    private final AtomicLongArray values = new AtomicLongArray(Count.values().length);

    void count(Count count) {
        values.incrementAndGet(count.ordinal());
    }

    void fill(Container.Builder node, Set<Count> counts) {
        counts.forEach(count -> node.set(CanonicalForm.of(count), values.get(count.ordinal()) & 0xFFFF_FFFFL));
    }
}
