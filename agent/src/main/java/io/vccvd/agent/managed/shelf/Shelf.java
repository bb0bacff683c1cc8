package io.vccvd.agent.managed.shelf;

import io.vccvd.agent.store.Indexes;
import java.util.Optional;

/**
 * One shelf.
 *
 * @param user who made it, or empty if that was not stored
 * @param endsAt on the monotonic clock, so that a step of the wall clock does not move it
 */
public record Shelf(Selector selector, String reason, String user, long endsAt) {
    /** The kinds of thing that can be shelved, in the order of the values that YANG and the MIB give them, from 1. */
    public enum Scope {
        NODE,
        TUNNEL,
        PSEUDOWIRE
    }

    /**
     * What is shelved. Each such thing has one shelf at most.
     *
     * @param key a tunnel's name, or a pseudowire's index, which stays the same when it is renamed
     */
    public record Selector(Scope scope, String key) {
        public static final Selector NODE = new Selector(Scope.NODE, "");

        public static Selector tunnel(String name) {
            return new Selector(Scope.TUNNEL, name);
        }

        public static Selector pseudowire(long index) {
            return new Selector(Scope.PSEUDOWIRE, Long.toString(index));
        }

        /** Its row among the tunnels or the pseudowires, or 0 for the node. Empty if it does not exist. */
        public Optional<Long> indexIn(Indexes indexes) {
            return switch (scope) {
                case NODE -> Optional.of(0L);
                case TUNNEL -> indexes.find(Indexes.Kind.TUNNEL, key);
                case PSEUDOWIRE -> nameIn(indexes).map(_ -> Long.parseLong(key));
            };
        }

        /** The node's name is the empty string. Empty if it does not exist. */
        public Optional<String> nameIn(Indexes indexes) {
            return switch (scope) {
                case NODE -> Optional.of("");
                case TUNNEL -> indexIn(indexes).map(_ -> key);
                case PSEUDOWIRE -> indexes.nameOf(Indexes.Kind.PSEUDOWIRE, Long.parseLong(key));
            };
        }
    }

    /** The whole seconds that are left at a time, rounded up. */
    public long secondsLeft(long now) {
        return Math.ceilDiv(Math.max(0, endsAt - now), 1_000_000_000L);
    }
}
