package io.vccvd.dataplane.l2tp;

import java.util.HashMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The session IDs that this end has given to calls. They are unique in the engine, whatever the tunnel. */
final class SessionIds {
    private final RandomGenerator random;
    private final IntPredicate inUse;
    private final Map<Integer, Call> calls = new HashMap<>();

    /** {@code inUse} tells of IDs that are taken in other ways, as by static pseudowires. */
    SessionIds(RandomGenerator random, IntPredicate inUse) {
        this.random = random;
        this.inUse = inUse;
    }

    int take(Call call) {
        int id;
        do {
            id = random.nextInt();
        } while (id == 0 || inUse.test(id) || calls.putIfAbsent(id, call) != null);
        return id;
    }

    void release(int id) {
        calls.remove(id);
    }

    @Nullable
    Call find(int id) {
        return calls.get(id);
    }
}
