package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The heap that a configuration needs, by estimate. A node costs what reading it from a file does, which is several times
 * what keeping it does. So there is room for a candidate beside it, and its backup can be read with the same heap.
 *
 * @param pseudowires the bytes that the pseudowires need
 * @param rest the bytes that everything else needs
 */
public record Footprint(long pseudowires, long rest) {
    static final Footprint NONE = new Footprint(0, 0);

    /** However many pseudowires there are, the rest may take this share of the heap: a user can always be added. */
    private static final int RESERVED_SHARE = 16;

    /** An element, its tags and indentation, and the edit and the node that are made of it. */
    private static final int NODE_BYTES = 600;

    /** A file's text stands in memory this many times while it is read, in bytes, characters and buffers. */
    private static final int COPIES = 10;

    /** The most that a character takes in a file, as an escape. */
    private static final int ESCAPE_BYTES = 8;

    /** A pseudowire with BFD keeps about 6.5 KB. The rest is for its commit, and for the collector to work in. */
    private static final int PSEUDOWIRE_BYTES = 12 << 10;

    /** A day's performance history keeps 9 KB once there is traffic, and without a circuit there is none. */
    private static final int HISTORY_BYTES = 12 << 10;

    private static final SchemaNode PSEUDOWIRE = Schema.get().node(Indexes.Kind.PSEUDOWIRE.list);
    private static final SchemaNode CIRCUIT = PSEUDOWIRE.child("attachment-circuit");

    /** The footprint of the configuration that these differences lead to. */
    Footprint after(List<Difference> differences) {
        long[] growth = new long[2];
        for (Difference difference : differences) {
            growth[difference.isEntryOf(PSEUDOWIRE) ? 0 : 1] +=
                    toKeep(difference.after()) - toKeep(difference.before());
        }
        return new Footprint(pseudowires + growth[0], rest + growth[1]);
    }

    private static long toKeep(@Nullable DataNode node) {
        if (node instanceof Container entry && entry.schema().equals(PSEUDOWIRE)) {
            return Math.max(PSEUDOWIRE_BYTES, toRead(entry)) + (entry.get(CIRCUIT) == null ? 0 : HISTORY_BYTES);
        }
        return node == null ? 0 : toRead(node);
    }

    /** The heap that it takes to read a node from a file or a request. */
    public static long toRead(DataNode node) {
        return switch (node) {
            case Container container ->
                NODE_BYTES
                        + container.children().stream()
                                .mapToLong(Footprint::toRead)
                                .sum();
            case EntryList list -> list.stream().mapToLong(Footprint::toRead).sum();
            case DataNode.LeafList leaves ->
                leaves.values().stream().mapToLong(Footprint::toRead).sum();
            case DataNode.Leaf leaf -> toRead(leaf.value());
        };
    }

    private static long toRead(String value) {
        long bytes = 0;
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            bytes += c >= ' ' && c <= '~' && "<>&\"\\".indexOf(c) < 0 ? 1 : ESCAPE_BYTES;
        }
        return NODE_BYTES + COPIES * bytes;
    }

    boolean fits(long heap) {
        return pseudowires + rest <= heap;
    }

    /** Only growth past all the earlier ones is refused, so that whatever was stored can still be edited and made smaller. */
    void checkRoom(long heap, Footprint... earlier) throws DataException {
        boolean grows = Stream.of(earlier).allMatch(old -> pseudowires > old.pseudowires)
                || (rest > heap / RESERVED_SHARE && Stream.of(earlier).allMatch(old -> rest > old.rest));
        if (grows && !fits(heap)) {
            throw DataError.of(
                            ErrorTag.RESOURCE_DENIED,
                            "%s, which is room for %d pseudowires, or half as many with circuits; raise -Xmx in VCCVD_JAVA_OPTS"
                                    .formatted(shortfall(heap), heap / PSEUDOWIRE_BYTES))
                    .exception();
        }
    }

    String shortfall(long heap) {
        return "the configuration needs a heap of about %d MiB and the agent has %d MiB"
                .formatted(Math.ceilDiv(pseudowires + rest, 1 << 20), heap >> 20);
    }
}
