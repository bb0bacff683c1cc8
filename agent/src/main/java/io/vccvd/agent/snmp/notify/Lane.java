package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.snmp.notify.Backlog.Rank;
import io.vccvd.dataplane.time.RateLimit;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/**
 * Notifications that share the configured rate. What would wait more than two seconds is held back and counted: an event
 * is dropped, and a subject's latest state is sent when there is room. Any thread may call the public methods; all state
 * is guarded by the notifier's lock.
 */
public final class Lane {
    /** Makes the notification for a range of indexes that have all entered a state. */
    public interface RangeFormat {
        Notification format(long first, long last, int state);
    }

    private static final int BACKLOG_SECONDS = 2;
    private static final int MIN_BACKLOG = 20;
    private static final int MAX_PATIENT = 100_000;

    /** Whether its informs have a window apart, so that they take no other lane's turn. */
    final boolean background;

    private final Notifier notifier;
    private final Backlog backlog = new Backlog();
    private final Storm storm = new Storm();
    private RateLimit limit;

    Lane(Notifier notifier, boolean background) {
        this.notifier = notifier;
        this.background = background;
        limit = notifier.newLimit();
    }

    /** Sends an event, which tells no state that lasts. */
    public void send(OID type, List<VariableBinding> bindings) {
        synchronized (notifier) {
            if (hasRoom()) {
                add(new Object(), News.Single.of(new Notification(type, notifier.ticks(), bindings)), Rank.PROMPT);
            } else {
                notifier.heldBack(1);
            }
        }
    }

    public void tell(Word word) {
        synchronized (notifier) {
            notifier.told().put(word.subject(), word.raised());
            add(word.subject().key(), news(word), hasRoom() ? Rank.PROMPT : Rank.HELD);
        }
    }

    /** Tells a word that need not hurry, after the lane's others. */
    public void tellPatiently(Word word) {
        synchronized (notifier) {
            notifier.told().put(word.subject(), word.raised());
            boolean room = backlog.size(Rank.PATIENT) < Math.min(MAX_PATIENT, notifier.capacity / 4);
            add(word.subject().key(), news(word), room ? Rank.PATIENT : Rank.HELD);
        }
    }

    /** Tells that a row has entered a state, in a range with its neighbours. This is never held back. */
    public void changed(Subject row, boolean raised, RangeFormat format, int state) {
        synchronized (notifier) {
            notifier.told().put(row, raised);
            storm.changed(notifier.nanos());
            add(row.key(), new News.Change(format, state), Rank.PROMPT);
        }
    }

    private News news(Word word) {
        long ticks = notifier.ticks();
        Supplier<Notification> notification =
                () -> new Notification(word.type(), ticks, word.bindings().get());
        return new News.Single(
                notification, () -> word.raised() && notifier.told().isDeleted(word.subject()));
    }

    private boolean hasRoom() {
        return backlog.size(Rank.PROMPT) < Math.max(MIN_BACKLOG, BACKLOG_SECONDS * notifier.rate());
    }

    private void add(Object key, News news, Rank rank) {
        int own = rank == Rank.HELD ? 1 : 0;
        Backlog.Item item = new Backlog.Item(key, news, rank, rank == Rank.HELD);
        if (backlog.size() < notifier.capacity) {
            notifier.heldBack(own + backlog.add(item));
        } else if (backlog.hasNewsOf(key)) {
            notifier.heldBack(own + backlog.replace(item));
        } else {
            notifier.heldBack(1);
        }
        notifier.wakeAt(dueAt());
    }

    void rateChanged() {
        limit = notifier.newLimit();
    }

    boolean isEmpty() {
        return backlog.size() == 0;
    }

    boolean hasPromptNews() {
        return backlog.canGive(true);
    }

    /** When {@link #take} next gives something. */
    long dueAt() {
        return isEmpty() ? Notifier.NEVER : Math.max(storm.gatheredAt(), limit.allowedAt());
    }

    Backlog.@Nullable Item take(long now) {
        while (dueAt() <= now) {
            Backlog.Item item = backlog.take(false);
            backlog.settle(item);
            if (!hasPromptNews()) {
                storm.allTold();
            }
            if (!item.isMoot() && limit.take(now)) {
                return item;
            }
        }
        return null;
    }
}
