package io.vccvd.dataplane.vccv.channel;

import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.FecTable;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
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

    private final RandomGenerator unpredictable;
    private final IntObjectHashMap<PingRun> byHandle = new IntObjectHashMap<>();
    private final IntObjectHashMap<PingRun> byIdentifier = new IntObjectHashMap<>();
    private final Map<Fec, ChannelEnd> byName = new HashMap<>();
    private final FecTable names = new FecTable();

    PingIndex(RandomGenerator unpredictable) {
        this.unpredictable = unpredictable;
    }

    boolean isFull() {
        return byHandle.size() >= MAX_PINGS;
    }

    /** Returns the ping's handle, whose lower half is its identifier in ICMP. */
    int add(PingRun run) {
        boolean identified = run.isIcmp() && byIdentifier.size() < MAX_IDENTIFIERS;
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

    void remove(int handle) {
        byIdentifier.remove(handle & 0xFFFF, byHandle.remove(handle));
    }

    /**
     * Hands an LSP ping's reply to the ping whose handle it has, and returns why it was discarded, or null. The handle alone
     * decides, since the reply to a cross-connected label comes back on another pseudowire.
     *
     * @param arrivedOn null if it came out of band
     */
    @Nullable
    Discard lspReplied(@Nullable ChannelEnd arrivedOn, LspEcho reply, @Nullable IpPacket ip, int labelTtl) {
        PingRun run = byHandle.get(reply.handle());
        return run == null || run.isIcmp() ? Discard.UNEXPECTED_REPLY : run.lspReplied(arrivedOn, reply, ip, labelTtl);
    }

    @Nullable
    PingRun icmpPing(int identifier) {
        return byIdentifier.get(identifier);
    }

    void addName(Fec fec, ChannelEnd end) {
        names.add(fec);
        byName.put(fec, end);
    }

    void removeName(Fec fec, ChannelEnd end) {
        names.remove(fec);
        byName.remove(fec, end);
    }

    /** A live view of the names of all the node's pseudowires. */
    FecTable names() {
        return names;
    }

    Optional<ChannelEnd> named(Fec fec) {
        return Optional.ofNullable(byName.get(fec));
    }
}
