package io.vccvd.yang.data;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted map whose versions share structure, and can be compared in time proportional to their difference.
 *
 * <p>It is a treap whose priorities are hashes of the keys, so its shape depends on its keys alone.
 */
public final class SortedTree<V> {
    /** Hears of each key whose value is not the same object in two trees. */
    public interface DifferenceListener<V> {
        void differs(@Nullable V before, @Nullable V after);
    }

    /** Random for each run, so that nobody can choose keys that make the tree deep. */
    private static final long SEED = new SplittableRandom().nextLong();

    private record Node<V>(
            String key,
            long priority,
            V value,
            @Nullable Node<V> left,
            @Nullable Node<V> right) {
        Node<V> withChildren(@Nullable Node<V> newLeft, @Nullable Node<V> newRight) {
            return new Node<>(key, priority, value, newLeft, newRight);
        }
    }

    private final @Nullable Node<V> root;
    private final int size;

    public SortedTree() {
        this(null, 0);
    }

    private SortedTree(@Nullable Node<V> root, int size) {
        this.root = root;
        this.size = size;
    }

    public int size() {
        return size;
    }

    public @Nullable V get(String key) {
        Node<V> node = root;
        while (node != null) {
            int order = key.compareTo(node.key);
            if (order == 0) {
                return node.value;
            }
            node = order < 0 ? node.left : node.right;
        }
        return null;
    }

    public SortedTree<V> with(String key, V value) {
        return new SortedTree<>(
                insert(root, new Node<>(key, priority(key), value, null, null)), get(key) == null ? size + 1 : size);
    }

    public SortedTree<V> without(String key) {
        return get(key) == null ? this : new SortedTree<>(delete(requireNonNull(root), key), size - 1);
    }

    /** The values in the order of their keys. Taking the first does not visit the rest. */
    public Stream<V> stream() {
        Deque<Node<V>> path = new ArrayDeque<>();
        descend(root, path);
        return Stream.generate(() -> {
                    Node<V> node = path.pop();
                    descend(node.right, path);
                    return node.value;
                })
                .limit(size);
    }

    private static <V> void descend(@Nullable Node<V> subtree, Deque<Node<V>> path) {
        for (Node<V> node = subtree; node != null; node = node.left) {
            path.push(node);
        }
    }

    /** The values whose keys start with a prefix, in the order of their keys. */
    public List<V> values(String prefix) {
        List<V> values = new ArrayList<>();
        collect(root, prefix, values);
        return values;
    }

    /** Reports the differences from this tree to another, in the order of their keys. */
    public void compare(SortedTree<V> after, DifferenceListener<V> listener) {
        compare(root, after.root, listener);
    }

    private static <V> void collect(@Nullable Node<V> node, String prefix, List<V> into) {
        if (node != null) {
            int order = node.key.startsWith(prefix) ? 0 : node.key.compareTo(prefix);
            if (order >= 0) {
                collect(node.left, prefix, into);
            }
            if (order == 0) {
                into.add(node.value);
            }
            if (order <= 0) {
                collect(node.right, prefix, into);
            }
        }
    }

    private static <V> Node<V> insert(@Nullable Node<V> node, Node<V> leaf) {
        if (node == null) {
            return leaf;
        }
        int order = leaf.key.compareTo(node.key);
        if (order == 0) {
            return leaf.withChildren(node.left, node.right);
        }
        if (leaf.priority > node.priority) {
            return leaf.withChildren(below(node, leaf.key), above(node, leaf.key));
        }
        return order < 0
                ? node.withChildren(insert(node.left, leaf), node.right)
                : node.withChildren(node.left, insert(node.right, leaf));
    }

    private static <V> @Nullable Node<V> delete(Node<V> node, String key) {
        int order = key.compareTo(node.key);
        if (order == 0) {
            return join(node.left, node.right);
        }
        return order < 0
                ? node.withChildren(delete(requireNonNull(node.left), key), node.right)
                : node.withChildren(node.left, delete(requireNonNull(node.right), key));
    }

    private static <V> @Nullable Node<V> join(@Nullable Node<V> low, @Nullable Node<V> high) {
        if (low == null || high == null) {
            return low == null ? high : low;
        }
        return low.priority > high.priority
                ? low.withChildren(low.left, join(low.right, high))
                : high.withChildren(join(low, high.left), high.right);
    }

    private static <V> @Nullable Node<V> below(@Nullable Node<V> node, String key) {
        if (node == null) {
            return null;
        }
        return node.key.compareTo(key) < 0
                ? node.withChildren(node.left, below(node.right, key))
                : below(node.left, key);
    }

    private static <V> @Nullable Node<V> above(@Nullable Node<V> node, String key) {
        if (node == null) {
            return null;
        }
        return node.key.compareTo(key) > 0
                ? node.withChildren(above(node.left, key), node.right)
                : above(node.right, key);
    }

    @SuppressWarnings("ReferenceEquality") // being the same object is what lets a subtree be skipped
    private static <V> void compare(@Nullable Node<V> before, @Nullable Node<V> after, DifferenceListener<V> listener) {
        if (before == after) {
            return;
        }
        if (before != null && after != null && before.key.equals(after.key)) {
            compare(before.left, after.left, listener);
            if (before.value != after.value) {
                listener.differs(before.value, after.value);
            }
            compare(before.right, after.right, listener);
        } else if (before != null && (after == null || before.priority > after.priority)) {
            // A key with the highest priority would be the other tree's root too, if that had it.
            compare(before.left, below(after, before.key), listener);
            listener.differs(before.value, null);
            compare(before.right, above(after, before.key), listener);
        } else if (after != null) {
            compare(below(before, after.key), after.left, listener);
            listener.differs(null, after.value);
            compare(above(before, after.key), after.right, listener);
        }
    }

    /** Two keys with one priority would confuse {@link #compare}; at 64 bits that does not happen. */
    private static long priority(String key) {
        long hash = SEED;
        for (int i = 0; i < key.length(); i++) {
            hash = (hash ^ key.charAt(i)) * 0xBF58_476D_1CE4_E5B9L;
            hash ^= hash >>> 29;
        }
        hash *= 0x94D0_49BB_1331_11EBL;
        return hash ^ (hash >>> 32);
    }
}
