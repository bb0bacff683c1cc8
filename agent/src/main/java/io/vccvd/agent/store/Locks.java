package io.vccvd.agent.store;

import io.vccvd.agent.store.Datastore.Lock;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Which sessions may write: NETCONF's locks (RFC 6241 §7.5), and the sessions that were killed (§7.9). Any thread may
 * call {@link #on}; the rest is for a writer's turn.
 */
final class Locks {
    private static final int KILLED_REMEMBERED = 4096;

    private final Map<Target, Lock> held = new ConcurrentHashMap<>();
    private final SequencedSet<Long> killed = new LinkedHashSet<>();

    Optional<Lock> on(Target target) {
        return Optional.ofNullable(held.get(target));
    }

    /** Refuses a second lock, even to the session that has the first. */
    void checkFree(Target target) throws DataException {
        Lock lock = held.get(target);
        if (lock != null) {
            throw locked(ErrorTag.LOCK_DENIED, target, lock)
                    .info("session-id", lock.sessionId())
                    .exception();
        }
    }

    void grant(Origin origin, Target target, Instant now) {
        held.put(target, new Lock(origin.sessionId(), now));
    }

    /** Says whether the session had the lock. */
    boolean release(Origin origin, Target target) {
        Lock lock = held.get(target);
        return lock != null && lock.sessionId() == origin.sessionId() && held.remove(target, lock);
    }

    /** Refuses the request that a killed session may still have under way. */
    void bar(Origin origin) {
        killed.add(origin.sessionId());
        if (killed.size() > KILLED_REMEMBERED) {
            killed.removeFirst();
        }
    }

    void checkMayWrite(Origin origin, Target target) throws DataException {
        if (killed.contains(origin.sessionId())) {
            throw DataError.of(ErrorTag.OPERATION_FAILED, "the session was killed")
                    .exception();
        }
        Lock lock = held.get(target);
        if (lock != null && lock.sessionId() != origin.sessionId()) {
            throw locked(ErrorTag.IN_USE, target, lock).exception();
        }
    }

    private static DataError locked(ErrorTag tag, Target target, Lock lock) {
        return DataError.of(tag, target + " is locked by session " + lock.sessionId());
    }
}
