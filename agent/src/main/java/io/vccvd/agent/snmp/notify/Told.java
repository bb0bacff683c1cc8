package io.vccvd.agent.snmp.notify;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.managed.event.Silence;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The last word that was given on each subject, so that one which has become untrue without an event can be put right.
 *
 * <p>A restart is such a case. The subjects on which a target may hold a raised word are <em>open</em>, and are stored. The
 * next run is in doubt about them until it has told their state. Of the others it knows that they were not raised.
 */
public final class Told {
    private enum Last {
        RAISED,
        CLEAR,
        /** From before a restart, and perhaps about something that no longer exists. */
        IN_DOUBT,
        /** Perhaps raised, and to be told again whatever its state. */
        TO_REPEAT
    }

    private static final Pattern LINE = Pattern.compile("(\\S+) ([0-9]{1,10}) ((?:[\\w.*+-]|%[0-9A-F]{2})*+)");

    /** A row stays until it is deleted. A named subject stays only while it is raised, since names come and go. */
    private final Map<Subject, Last> words = new HashMap<>();

    private final Set<Subject> open = new HashSet<>();
    private final Runnable onOpened;
    private boolean restarted;

    /**
     * Begins with what an earlier run stored. A line that makes no sense is left out.
     *
     * @param restarted whether there was an earlier run
     * @param onOpened called when there is more to store
     */
    Told(String stored, boolean restarted, Runnable onOpened) {
        this.restarted = restarted;
        this.onOpened = onOpened;
        stored.lines().map(LINE::matcher).filter(Matcher::matches).forEach(line -> {
            Subject subject =
                    new Subject(line.group(1), Long.parseLong(line.group(2)), URLDecoder.decode(line.group(3), UTF_8));
            words.put(subject, Last.IN_DOUBT);
            open.add(subject);
        });
    }

    static String toText(Collection<Subject> subjects) {
        StringBuilder text = new StringBuilder();
        subjects.forEach(subject -> text.append(subject.topic())
                .append(' ')
                .append(subject.index())
                .append(' ')
                .append(URLEncoder.encode(subject.name(), UTF_8))
                .append('\n'));
        return text.toString();
    }

    synchronized void put(Subject subject, boolean raised) {
        if (raised || subject.isRow()) {
            words.put(subject, raised ? Last.RAISED : Last.CLEAR);
        } else {
            words.remove(subject);
        }
        if (raised && open.add(subject)) {
            onOpened.run();
        }
    }

    /**
     * Whether a word is to be sent under a silence. One that is not leaves the subject {@link #isWrong wrong}, if it was news, so
     * that a review tells its state once the silence is over.
     */
    public synchronized boolean admits(Subject subject, boolean raised, Silence silence) {
        boolean admitted = switch (silence) {
            case NONE -> true;
            case DAMPED -> raised && !isSurelyRaised(subject);
            case SHELVED -> !raised && isRaised(subject);
        };
        if (!admitted) {
            withhold(subject);
        }
        return admitted;
    }

    /** Notes that a subject exists, and that there is a word on it which targets have not been given. */
    public synchronized void withhold(Subject subject) {
        words.replace(subject, Last.IN_DOUBT, Last.TO_REPEAT);
        if (subject.isRow()) {
            words.putIfAbsent(subject, Last.CLEAR);
        }
    }

    /** Has the next review tell a subject's state, if its last word was a raised one. */
    public synchronized void repeat(Subject subject) {
        words.replace(subject, Last.RAISED, Last.TO_REPEAT);
    }

    /** Whether this run gave the last word on a subject, and that was a raised one. */
    public synchronized boolean isSurelyRaised(Subject subject) {
        return words.get(subject) == Last.RAISED;
    }

    /** Whether a target may believe something else than the present state. */
    public boolean isWrong(Subject subject, boolean raised) {
        return isWrong(subject, raised, true);
    }

    /** The same, where what is not in service is taken to have been so before a restart too. */
    public synchronized boolean isWrong(Subject subject, boolean raised, boolean inService) {
        return switch (words.get(subject)) {
            case null -> raised && restarted && inService;
            case RAISED -> !raised;
            case CLEAR -> raised;
            case IN_DOUBT, TO_REPEAT -> true;
        };
    }

    /** The subjects of a topic whose last word may have been a raised one. */
    public synchronized List<Subject> raised(String topic) {
        return open.stream()
                .filter(subject -> subject.topic().equals(topic) && isRaised(subject))
                .toList();
    }

    private boolean isRaised(Subject subject) {
        return words.getOrDefault(subject, Last.CLEAR) != Last.CLEAR;
    }

    /** The subject no longer exists. */
    public synchronized void forget(Subject subject) {
        words.remove(subject);
    }

    synchronized boolean isDeleted(Subject subject) {
        return subject.isRow() && !words.containsKey(subject);
    }

    /** All that the restart left untrue has been put right. What is still in doubt no longer exists. */
    public synchronized void endRestart() {
        if (restarted) {
            restarted = false;
            words.values().removeIf(last -> last == Last.IN_DOUBT);
        }
    }

    /** Closes the subjects that are no longer raised, once every target knows it. Says whether there were any. */
    synchronized boolean closeCleared() {
        return open.removeIf(subject -> !isRaised(subject));
    }

    synchronized int openCount() {
        return open.size();
    }

    synchronized List<Subject> open() {
        return List.copyOf(open);
    }
}
