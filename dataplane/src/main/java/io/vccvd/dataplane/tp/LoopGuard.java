package io.vccvd.dataplane.tp;

import java.util.LinkedHashMap;
import java.util.Objects;

/**
 * Ends a message that is relayed round a loop without growing. Each hop sets its TTL to 1 again, so neither the TTL nor
 * the MTU ever would.
 */
final class LoopGuard {
    /** Far more than a requester would repeat one message. */
    private static final int MAX_PASSES = 64;

    /** More than the node's rate limit lets circulate on a loop that takes a second. */
    private static final int REMEMBERED = 16_384;

    private final LinkedHashMap<Long, Integer> passes = new LinkedHashMap<>();

    boolean allows(Message message) {
        long key = (long) message.handle() << Integer.SIZE | Integer.toUnsignedLong(message.id());
        int count = Objects.requireNonNullElse(passes.remove(key), 0) + 1;
        if (count > MAX_PASSES) {
            return false;
        }
        passes.put(key, count);
        if (passes.size() > REMEMBERED) {
            passes.pollFirstEntry();
        }
        return true;
    }
}
