package io.vccvd.agent.snmp.notify;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.SequencedMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Notifications that wait, by subject. Subjects take turns, so one that flaps keeps no other waiting. A subject's news is
 * given out in order, and one piece at a time: the next waits until the last is {@linkplain #settle settled}. However
 * much is added, a subject keeps a bounded amount, which ends with the latest.
 *
 * <p>A key is a {@link Span} of rows, a named {@link Subject}, or an object of its own for an event that tells no state.
 * A span is split only where its rows' news differs, so a range of 10,000 takes no more room than one row.
 */
final class Backlog {
    /** How soon news is given out. */
    enum Rank {
        PROMPT,
        /** After what is prompt. */
        PATIENT,
        /** After what is prompt, and only if no later news of its subject comes first. */
        HELD
    }

    /**
     * What one notification tells.
     *
     * @param counted whether it is among the lost ones already
     */
    record Item(Object key, News news, Rank rank, boolean counted) {
        Notification notification() {
            return switch (news) {
                case News.Single single -> single.notification().get();
                case News.Change change ->
                    change.format().format(((Span) key).first(), ((Span) key).last(), change.state());
            };
        }

        boolean isMoot() {
            return news instanceof News.Single single && single.moot().getAsBoolean();
        }

        boolean tellsState() {
            return key instanceof Span || key instanceof Subject;
        }
    }

    private record Waiting(News news, Rank rank, boolean counted) {}

    private static final int DEEPEST = 20;

    /** Enough to tell both a failure and its recovery, whichever state came first. */
    private static final int DEEPEST_CHANGES = 3;

    /** What is not prompt has one turn in so many, so that endless prompt news cannot starve it. */
    private static final int LATE_TURN = 10;

    // Each key is in one of these three.
    private final SequencedMap<Object, List<Waiting>> prompt = new LinkedHashMap<>();
    private final SequencedMap<Object, List<Waiting>> late = new LinkedHashMap<>();
    private final Map<Object, List<Waiting>> unsettled = new HashMap<>();

    /** The keys that are spans. No two overlap. */
    private final NavigableSet<Span> spans = new TreeSet<>();

    private final int[] sizes = new int[Rank.values().length];
    private long turns;

    /** Returns how many notifications will now never be sent, which were not counted before. */
    int add(Item item) {
        int lost = 0;
        for (Object key : cover(item.key)) {
            List<Waiting> words = new ArrayList<>(waiting(key));
            if (!words.isEmpty() && words.getLast().rank == Rank.HELD) {
                lost += loss(words.removeLast());
            }
            // Two go at a time, so that ups and downs still alternate.
            if (!endsIn(words, item.news)
                    && (words.size() >= DEEPEST || (item.news instanceof News.Change && endsInChanges(words)))) {
                lost += loss(words.removeLast()) + loss(words.removeLast());
            }
            if (!endsIn(words, item.news)) {
                words.add(new Waiting(item.news, item.rank, item.counted));
            }
            file(key, List.copyOf(words));
        }
        return lost;
    }

    /** The same, in place of all that waits for the subject. */
    int replace(Item item) {
        int lost = 0;
        for (Object key : cover(item.key)) {
            lost += waiting(key).stream().mapToInt(Backlog::loss).sum();
            file(key, List.of(new Waiting(item.news, item.rank, item.counted)));
        }
        return lost;
    }

    private static boolean endsIn(List<Waiting> words, News news) {
        return !words.isEmpty() && words.getLast().news.equals(news);
    }

    private static boolean endsInChanges(List<Waiting> words) {
        return words.size() >= DEEPEST_CHANGES
                && words.subList(words.size() - DEEPEST_CHANGES, words.size()).stream()
                        .allMatch(word -> word.news instanceof News.Change);
    }

    private static int loss(Waiting word) {
        return word.counted || word.news instanceof News.Change ? 0 : 1;
    }

    int size(Rank rank) {
        return sizes[rank.ordinal()];
    }

    int size() {
        return size(Rank.PROMPT) + size(Rank.PATIENT) + size(Rank.HELD);
    }

    /** How many notifications would be lost with the backlog, which were not counted before. */
    int uncounted() {
        return (int) Stream.of(prompt, late, unsettled)
                .flatMap(subjects -> subjects.values().stream())
                .flatMap(List::stream)
                .filter(word -> !word.counted)
                .count();
    }

    /** Whether something waits under this very key, so that replacing it takes no more room. */
    boolean hasNewsOf(Object key) {
        return !waiting(key).isEmpty();
    }

    boolean canGive(boolean onlyPrompt) {
        return !prompt.isEmpty() || (!onlyPrompt && !late.isEmpty());
    }

    /** The next notification, which {@link #canGive} has promised. */
    Item take(boolean onlyPrompt) {
        boolean lateTurn = !onlyPrompt && !late.isEmpty() && (prompt.isEmpty() || ++turns % LATE_TURN == 0);
        Object key = (lateTurn ? late : prompt).firstEntry().getKey();
        Waiting head = unsettle(key);
        boolean counted = head.counted;
        if (head.news instanceof News.Change && key instanceof Span span) {
            Span low = span;
            Span high = span;
            for (Span next = spans.lower(low); next != null && next.precedes(low); next = spans.lower(low)) {
                if (!isNext(next, head.news)) {
                    break;
                }
                counted &= unsettle(next).counted;
                low = next;
            }
            for (Span next = spans.higher(high); next != null && high.precedes(next); next = spans.higher(high)) {
                if (!isNext(next, head.news)) {
                    break;
                }
                counted &= unsettle(next).counted;
                high = next;
            }
            key = span.with(low.first(), high.last());
        }
        return new Item(key, head.news, head.rank, counted);
    }

    private boolean isNext(Span span, News news) {
        return !unsettled.containsKey(span) && waiting(span).getFirst().news.equals(news);
    }

    private Waiting unsettle(Object key) {
        List<Waiting> words = requireNonNull(homeOf(key).remove(key));
        sizes[words.getFirst().rank.ordinal()]--;
        unsettled.put(key, List.copyOf(words.subList(1, words.size())));
        return words.getFirst();
    }

    /** Ends an item's turn: it arrived, or it is given up. */
    void settle(Item item) {
        for (Object key : within(item.key)) {
            List<Waiting> rest = requireNonNull(unsettled.remove(key));
            if (!rest.isEmpty()) {
                queueFor(rest).put(key, rest);
            } else if (key instanceof Span span) {
                spans.remove(span);
            }
        }
    }

    /**
     * Ends the turn of an item that did not arrive. It is held for another, unless there is later news of its subject.
     *
     * @param first whether that turn is to come before those of the other held items
     */
    void hold(Item item, boolean first) {
        List<Object> silent =
                within(item.key).stream().filter(key -> !hasNewsOf(key)).toList();
        List<Waiting> again = List.of(new Waiting(item.news, Rank.HELD, true));
        silent.forEach(key -> file(key, again));
        settle(item);
        if (first) {
            silent.forEach(key -> late.putFirst(key, again));
        }
    }

    /** The keys that make up one, once spans have been split at its ends and made for its gaps. */
    private List<Object> cover(Object key) {
        if (!(key instanceof Span whole)) {
            return List.of(key);
        }
        splitBefore(whole.row(whole.first()));
        splitBefore(whole.row(whole.last() + 1));
        List<Object> pieces = new ArrayList<>();
        for (long next = whole.first(); next <= whole.last(); ) {
            Span piece = spans.ceiling(whole.row(next));
            if (piece == null || !piece.topic().equals(whole.topic())) {
                piece = whole.with(next, whole.last());
            } else if (piece.first() > next) {
                piece = whole.with(next, Math.min(whole.last(), piece.first() - 1));
            }
            spans.add(piece);
            pieces.add(piece);
            next = piece.last() + 1;
        }
        return pieces;
    }

    private void splitBefore(Span row) {
        Span span = spans.lower(row);
        if (span != null && span.topic().equals(row.topic()) && span.last() >= row.first()) {
            Map<Object, List<Waiting>> home = homeOf(span);
            List<Waiting> words = requireNonNull(home.remove(span));
            spans.remove(span);
            for (Span half : List.of(span.with(span.first(), row.first() - 1), span.with(row.first(), span.last()))) {
                spans.add(half);
                home.put(half, words);
            }
            words.forEach(word -> sizes[word.rank.ordinal()]++);
        }
    }

    private List<Object> within(Object key) {
        return key instanceof Span whole
                ? List.<Object>copyOf(spans.subSet(whole, true, whole.row(whole.last()), true))
                : List.of(key);
    }

    private Map<Object, List<Waiting>> homeOf(Object key) {
        return prompt.containsKey(key) ? prompt : late.containsKey(key) ? late : unsettled;
    }

    private List<Waiting> waiting(Object key) {
        return homeOf(key).getOrDefault(key, List.of());
    }

    /** Sets what waits for a subject, which keeps its place in its queue unless it changes queues. */
    private void file(Object key, List<Waiting> words) {
        waiting(key).forEach(word -> sizes[word.rank.ordinal()]--);
        words.forEach(word -> sizes[word.rank.ordinal()]++);
        if (unsettled.replace(key, words) == null && queueFor(words).put(key, words) == null) {
            (isPrompt(words) ? late : prompt).remove(key);
        }
    }

    private Map<Object, List<Waiting>> queueFor(List<Waiting> words) {
        return isPrompt(words) ? prompt : late;
    }

    private static boolean isPrompt(List<Waiting> words) {
        return words.getFirst().rank == Rank.PROMPT || words.stream().anyMatch(word -> word.rank == Rank.PROMPT);
    }
}
