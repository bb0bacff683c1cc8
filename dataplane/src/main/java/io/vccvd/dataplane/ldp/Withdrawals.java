package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.time.Scheduler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Our labels whose withdrawal a neighbour has yet to answer. A Label Release need not name its label, so without this
 * an answer would be taken for a refusal of the label that has been given since.
 */
final class Withdrawals {
    /** The answer is optional after "Wrong C-bit": RFC 8077 §7.2 says to send none, and many routers send one. */
    private record Withdrawal(int label, boolean answerIsOptional, long sentAt) {}

    private static final int MAX_FOR_EACH = 16;
    private static final long OPTIONAL_ANSWER_TIME = TimeUnit.SECONDS.toNanos(30);

    private final Scheduler scheduler;
    private final Map<PwName, List<Withdrawal>> byName = new HashMap<>();

    Withdrawals(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    void add(PwName name, int label, boolean answerIsOptional) {
        List<Withdrawal> pending = byName.computeIfAbsent(name, _ -> new ArrayList<>(1));
        if (pending.size() == MAX_FOR_EACH) {
            pending.removeFirst();
        }
        pending.add(new Withdrawal(label, answerIsOptional, scheduler.now()));
    }

    boolean awaitsAnswer(PwName name) {
        return byName.getOrDefault(name, List.of()).stream().anyMatch(pending -> !pending.answerIsOptional());
    }

    /** Whether a Label Release answers a withdrawal, which is then forgotten. */
    boolean isAnswer(PwName name, Optional<Integer> label) {
        List<Withdrawal> pending = byName.get(name);
        if (pending == null) {
            return false;
        }
        pending.removeIf(old -> old.answerIsOptional() && scheduler.now() - old.sentAt() > OPTIONAL_ANSWER_TIME);
        Optional<Withdrawal> answered = pending.stream()
                .filter(old -> label.orElse(old.label()) == old.label())
                .findFirst();
        answered.ifPresent(pending::remove);
        if (pending.isEmpty()) {
            byName.remove(name);
        }
        return answered.isPresent();
    }

    void clear() {
        byName.clear();
    }
}
