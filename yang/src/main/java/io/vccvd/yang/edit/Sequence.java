package io.vccvd.yang.edit;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The entries of a leaf-list or an ordered list while it is edited. No step's cost depends on their number. */
final class Sequence<T> {
    private final class Link {
        Link previous = this;
        Link next = this;

        @Nullable
        T value;

        void unlink() {
            previous.next = next;
            next.previous = previous;
        }

        void linkAfter(Link other) {
            previous = other;
            next = other.next;
            next.previous = this;
            other.next = this;
        }
    }

    /** The links form a ring, and this one stands between the last and the first. */
    private final Link ends = new Link();

    private final Map<String, Link> links = new HashMap<>();

    Optional<T> get(List<String> key) {
        return Optional.ofNullable(links.get(identity(key))).map(link -> requireNonNull(link.value));
    }

    /** A new entry goes last, and one that exists keeps its place. */
    void put(List<String> key, T value) {
        Link link = links.get(identity(key));
        if (link == null) {
            link = new Link();
            link.linkAfter(ends.previous);
            links.put(identity(key), link);
        }
        link.value = value;
    }

    void remove(List<String> key) {
        Optional.ofNullable(links.remove(identity(key))).ifPresent(Link::unlink);
    }

    /** Moves an entry that exists. Returns false if the neighbour is not another entry. */
    boolean move(List<String> key, Edit.Insert place) {
        Link link = requireNonNull(links.get(identity(key)));
        Link neighbour = place.neighbour().isPresent()
                ? links.get(identity(place.neighbour().get()))
                : ends;
        if (neighbour == null || neighbour.equals(link)) {
            return false;
        }
        link.unlink();
        // The first entry is after the ends, and the last is before them.
        link.linkAfter(place.before() == place.neighbour().isPresent() ? neighbour.previous : neighbour);
        return true;
    }

    Stream<T> stream() {
        return Stream.iterate(ends.next, link -> !link.equals(ends), link -> link.next)
                .map(link -> requireNonNull(link.value));
    }

    /** Unlike a list, a string is comparable, so keys that were chosen to collide do not slow the map down. */
    private static String identity(List<String> key) {
        return String.join("\0", key);
    }
}
