package io.vccvd.dataplane.pw;

import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.ping.Fec;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Finds the ping that a reply answers, and the pseudowire that a request names, on whichever pseudowire they arrive. */
final class PingIndex {
    /** Periodic ones included. */
    private static final int MAX_PINGS = 200_000;

    /** Beyond this many ICMP pings, a free identifier takes too long to find, and pings share them. */
    private static final int MAX_IDENTIFIERS = 60_000;

    private final IntObjectHashMap<Pings.Run> byHandle = new IntObjectHashMap<>();
    private final IntObjectHashMap<Pings.Run> byIdentifier = new IntObjectHashMap<>();
    private final Map<Fec, Connection> byName = new HashMap<>();

    boolean isFull() {
        return byHandle.size() >= MAX_PINGS;
    }

    /** Returns the ping's handle, whose lower half is its identifier in ICMP. */
    int add(Pings.Run run, boolean icmp, RandomGenerator unpredictable) {
        boolean identified = icmp && byIdentifier.size() < MAX_IDENTIFIERS;
        int handle;
        do {
            handle = unpredictable.nextInt();
        } while (byHandle.containsKey(handle) || (identified && byIdentifier.containsKey(handle & 0xFFFF)));
        byHandle.put(handle, run);
        if (identified) {
            byIdentifier.put(handle & 0xFFFF, run);
        }
        return handle;
    }

    void remove(Pings.Run run) {
        byHandle.remove(run.handle);
        byIdentifier.remove(run.handle & 0xFFFF, run);
    }

    Pings.@Nullable Run lspPing(int handle) {
        Pings.Run run = byHandle.get(handle);
        return run == null || run.fec == null ? null : run;
    }

    Pings.@Nullable Run icmpPing(int identifier) {
        return byIdentifier.get(identifier);
    }

    void name(Fec fec, Connection connection) {
        byName.put(fec, connection);
    }

    void unname(Fec fec, Connection connection) {
        byName.remove(fec, connection);
    }

    Optional<Connection> named(Fec fec) {
        return Optional.ofNullable(byName.get(fec));
    }
}
