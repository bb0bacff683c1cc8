package io.vccvd.agent.cli;

import io.vccvd.agent.store.Footprint;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;

/** Cuts a configuration that is too large for one request into trees that give it again when they are merged in order. */
final class Pieces {
    private Pieces() {}

    /** Each piece takes about this many bytes of the agent's heap to read, unless one value takes more. */
    static List<Container> of(Container tree, long bytes) {
        if (Footprint.toRead(tree) <= bytes) {
            return List.of(tree);
        }
        List<Container> pieces = new ArrayList<>();
        Container.Builder piece = keysOf(tree);
        long size = 0;
        for (DataNode child : tree.children()) {
            List<? extends DataNode> parts = child.schema().isKey() ? List.of() : partsOf(child, bytes);
            for (DataNode part : parts) {
                long more = Footprint.toRead(part);
                if (piece.get(child.schema()) != null || (size > 0 && size + more > bytes)) {
                    pieces.add(piece.build());
                    piece = keysOf(tree);
                    size = 0;
                }
                piece.put(part);
                size += more;
            }
        }
        pieces.add(piece.build());
        return pieces;
    }

    private static Container.Builder keysOf(Container tree) {
        Container.Builder keys = Container.builder(tree.schema());
        tree.schema().keys().forEach(key -> keys.put(Objects.requireNonNull(tree.get(key))));
        return keys;
    }

    private static List<? extends DataNode> partsOf(DataNode node, long bytes) {
        return switch (node) {
            case Container container -> of(container, bytes);
            case EntryList list -> partsOf(list, bytes);
            case DataNode.LeafList leaves ->
                runs(leaves.values(), value -> Footprint.toRead(new DataNode.Leaf(leaves.schema(), value)), bytes)
                        .stream()
                        .map(values -> new DataNode.LeafList(leaves.schema(), values))
                        .toList();
            case DataNode.Leaf leaf -> List.of(leaf);
        };
    }

    /** An entry that is too large is a run of its own, and is cut in turn. */
    private static List<EntryList> partsOf(EntryList list, long bytes) {
        return runs(list.stream().toList(), Footprint::toRead, bytes).stream()
                .flatMap(run -> run.size() > 1
                        ? Stream.of(run)
                        : of(run.getFirst(), bytes).stream().map(List::of))
                .map(entries -> EntryList.of(list.schema(), entries.stream()))
                .toList();
    }

    private static <T> List<List<T>> runs(List<T> items, ToLongFunction<T> sizeOf, long bytes) {
        List<List<T>> runs = new ArrayList<>();
        long size = 0;
        for (T item : items) {
            long more = sizeOf.applyAsLong(item);
            if (runs.isEmpty() || size + more > bytes) {
                runs.add(new ArrayList<>());
                size = 0;
            }
            runs.getLast().add(item);
            size += more;
        }
        return runs;
    }
}
