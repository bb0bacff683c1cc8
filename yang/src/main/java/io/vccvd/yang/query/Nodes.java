package io.vccvd.yang.query;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** A node set. Its nodes are visited one at a time and not collected, so its size costs time but no memory. */
interface Nodes extends Term {
    /** What is known of a node set before it is evaluated. Each is weaker than the one before. */
    enum Shape {
        /** At most one node. */
        SINGLE,
        /** No node is visited twice, or lies within another. */
        FLAT,
        /** No node is visited twice. */
        DISTINCT,
        REPEATING
    }

    /** Visits nodes, in any order, until the visitor returns true. Says whether it did. */
    boolean any(Focus focus, Predicate<Cursor> visitor);

    default Shape shape() {
        return Shape.REPEATING;
    }

    default void each(Focus focus, Consumer<Cursor> visitor) {
        any(focus, node -> {
            visitor.accept(node);
            return false;
        });
    }

    default int count(Focus focus) {
        int[] count = {0};
        each(focus, _ -> count[0]++);
        return count[0];
    }

    /** The first in document order. */
    default Optional<Cursor> first(Focus focus) {
        List<Cursor> least = new ArrayList<>(1);
        each(focus, node -> {
            if (least.isEmpty() || node.place().compareTo(least.getFirst().place()) < 0) {
                least.clear();
                least.add(node);
            }
        });
        return least.isEmpty() ? Optional.empty() : Optional.of(least.getFirst());
    }

    @Override
    default boolean truth(Focus focus) {
        return any(focus, _ -> true);
    }

    @Override
    default double number(Focus focus) {
        return Term.parse(text(focus));
    }

    @Override
    default String text(Focus focus) {
        return first(focus).map(node -> node.text(focus.budget())).orElse("");
    }

    /** The same nodes, each visited once. */
    default Nodes distinct() {
        if (shape() != Shape.REPEATING) {
            return this;
        }
        return new Shaped(Shape.DISTINCT, (focus, visitor) -> {
            Set<Place> seen = new HashSet<>();
            boolean found = any(focus, node -> {
                if (seen.contains(node.place())) {
                    return false;
                }
                focus.budget().hold(node.place().bytes());
                seen.add(node.place());
                return visitor.test(node);
            });
            seen.forEach(place -> focus.budget().release(place.bytes()));
            return found;
        });
    }

    /** The same nodes in document order. Only their places are sorted: each node is found again when its turn comes. */
    default Nodes sorted() {
        Nodes distinct = distinct();
        return new Shaped(distinct.shape(), (focus, visitor) -> {
            List<Place> places = new ArrayList<>();
            distinct.each(focus, node -> {
                focus.budget().hold(node.place().bytes());
                places.add(node.place());
            });
            places.sort((one, other) -> {
                focus.budget().spend(1);
                return one.compareTo(other);
            });
            Finder finder = new Finder(focus);
            boolean found = false;
            for (int i = 0; !found && i < places.size(); i++) {
                found = finder.find(places.get(i)).filter(visitor).isPresent();
            }
            places.forEach(place -> focus.budget().release(place.bytes()));
            return found;
        });
    }

    record Shaped(Shape shape, Nodes nodes) implements Nodes {
        @Override
        public boolean any(Focus focus, Predicate<Cursor> visitor) {
            return nodes.any(focus, visitor);
        }
    }

    /** A path from the root, which gives the same nodes in every context. */
    final class Absolute implements Nodes {
        private final Nodes nodes;

        Absolute(Nodes nodes) {
            this.nodes = nodes;
        }

        @Override
        public boolean any(Focus focus, Predicate<Cursor> visitor) {
            return nodes.any(focus, visitor);
        }

        @Override
        public Shape shape() {
            return nodes.shape();
        }
    }

    /** Finds the nodes at places, each from the nearest ancestor that it shares with the one before. */
    final class Finder {
        private final Budget budget;
        private Cursor last;

        private Finder(Focus focus) {
            budget = focus.budget();
            last = focus.node();
        }

        private Optional<Cursor> find(Place place) {
            for (Cursor known = last; known != null; known = known.parent()) {
                if (known.place().equals(place)) {
                    return Optional.of(known);
                }
            }
            return find(place.parent()).flatMap(parent -> child(parent, place));
        }

        private Optional<Cursor> child(Cursor parent, Place place) {
            Predicate<Cursor> take = node -> {
                last = node;
                return node.place().equals(place);
            };
            budget.spend(1);
            boolean found = Place.isSorted(place.schema())
                    ? parent.step(place.schema(), place.key()).filter(take).isPresent()
                    : place.isText() ? parent.anyChild(budget, take) : parent.anyChild(place.schema(), budget, take);
            return found ? Optional.of(last) : Optional.empty();
        }
    }
}
