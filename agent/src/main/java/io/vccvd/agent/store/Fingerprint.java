package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A number that tells one configuration from another: the sum of a hash of each node and its place. Being a sum, it
 * follows a commit at the cost of what the commit changes. The empty configuration's is 0.
 *
 * <p>It is stored in the commit log, so it must stay the same in every release. It does not depend on the order of the
 * schema's nodes. It guards against accidents, not against forgery.
 */
final class Fingerprint {
    private Fingerprint() {}

    /** What these differences add to a fingerprint. */
    static long of(List<Difference> differences) {
        long sum = 0;
        for (Difference difference : differences) {
            long parent = place(difference.path().parent());
            sum += of(parent, difference.after()) - of(parent, difference.before());
        }
        return sum;
    }

    private static long place(DataPath path) {
        return path.above() == null
                ? 0
                : hash(hash(place(path.parent()), path.schema().name()), path.key());
    }

    private static long of(long parent, @Nullable DataNode node) {
        if (node == null) {
            return 0;
        }
        long place = hash(parent, node.schema().name());
        return switch (node) {
            case DataNode.Leaf leaf -> hash(place, leaf.value());
            case DataNode.LeafList leaves -> hash(place, leaves.values());
            case Container container -> ofContent(hash(place, container.key()), container);
            case EntryList list ->
                list.stream().mapToLong(entry -> of(parent, entry)).sum()
                        + (list.schema().isUserOrdered()
                                ? hash(
                                        place,
                                        list.stream()
                                                .flatMap(entry -> entry.key().stream())
                                                .toList())
                                : 0);
        };
    }

    private static long ofContent(long place, Container container) {
        long sum = container.schema().isStructural() ? 0 : place;
        for (DataNode child : container.children()) {
            sum += of(place, child);
        }
        return sum;
    }

    private static long hash(long seed, List<String> texts) {
        long hash = seed;
        for (String text : texts) {
            hash = hash(hash, text);
        }
        return hash;
    }

    /** FNV-1a, and then a mixing of the bits, without which similar texts would cancel out in the sum. */
    private static long hash(long seed, String text) {
        long hash = seed ^ 0xCBF29CE484222325L;
        for (int i = 0; i < text.length(); i++) {
            hash = (hash ^ text.charAt(i)) * 0x100000001B3L;
        }
        hash = (hash ^ (hash >>> 30)) * 0xBF58476D1CE4E5B9L;
        hash = (hash ^ (hash >>> 27)) * 0x94D049BB133111EBL;
        return hash ^ (hash >>> 31);
    }
}
