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
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The heap that a configuration needs, by estimate. A node costs what reading it from a file does, which is several times
 * what keeping it does. So there is room for a candidate beside it, and its backup can be read with the same heap.
 *
 * @param pseudowires the least bytes that so many pseudowires and circuits need
 * @param rest the bytes that everything else needs, further settings of the pseudowires too
 */
public record Footprint(long pseudowires, long rest) {
    static final Footprint NONE = new Footprint(0, 0);

    /** When the room is used up, this share of it is still there for settings: a user can be added, a pseudowire disabled. */
    private static final int MARGIN_SHARE = 64;

    /** When the room is used up, this share of it can still be replaced in one commit. */
    private static final int OVERLAP_SHARE = 16;

    /** However small the heap, this share of it is the configuration's. */
    private static final int LEAST_SHARE = 16;

    /** What an agent with no configuration needs, with room for the collector. */
    private static final long OWN_BYTES = 32 << 20;

    /** The same during a large commit, with the events that it causes. */
    private static final long BUSY_BYTES = 48 << 20;

    /** An element, its tags and indentation, and the edit and the node that are made of it. */
    private static final int NODE_BYTES = 600;

    /** A file's text stands in memory this many times while it is read, in bytes, characters and buffers. */
    private static final int COPIES = 10;

    /** The most that a character takes in a file, as an escape. */
    private static final int ESCAPE_BYTES = 8;

    /** The plainest pseudowire keeps 7 KB. The rest is for its commit, and for the collector to work in. */
    private static final int PSEUDOWIRE_BYTES = 12 << 10;

    /** What a pseudowire needs besides its nodes, so that one with BFD, which keeps 10 KB, counts for more. */
    private static final int ENGINE_BYTES = 7680;

    /** A signalled pseudowire with BFD keeps more than 10 KB, though it has no more nodes than the plainest. */
    private static final int SIGNALLED_BFD_BYTES = 4 << 10;

    /** A day's performance history keeps 9 KB once there is traffic, and without a circuit there is none. */
    private static final int HISTORY_BYTES = 12 << 10;

    /** What an LSP or a tunnel needs besides its nodes. In all, they keep 8 KB and up to 7 KB. */
    private static final int PATH_BYTES = 7680;

    private static final SchemaNode LSP = Schema.get().node(Indexes.Kind.LSP.list);
    private static final SchemaNode GROUP = Schema.get().node(Indexes.Kind.GROUP.list);
    private static final SchemaNode TUNNEL = Schema.get().node(Indexes.Kind.TUNNEL.list);
    private static final SchemaNode PSEUDOWIRE = Schema.get().node(Indexes.Kind.PSEUDOWIRE.list);
    private static final SchemaNode CIRCUIT = PSEUDOWIRE.child("attachment-circuit");

    /** The footprint of the configuration that these differences lead to. */
    Footprint after(List<Difference> differences) {
        long least = 0;
        long all = 0;
        for (Difference difference : differences) {
            least += least(difference.after()) - least(difference.before());
            all += difference.before() instanceof EntryList old && difference.after() instanceof EntryList now
                    ? onlyIn(now, old) - onlyIn(old, now)
                    : toKeep(difference.after()) - toKeep(difference.before());
        }
        return new Footprint(pseudowires + least, rest + all - least);
    }

    /** An ordered list differs as a whole, though most of its entries are the same. */
    private static long onlyIn(EntryList list, EntryList other) {
        return list.stream()
                .filter(entry -> !other.get(entry.key()).equals(Optional.of(entry)))
                .mapToLong(Footprint::toRead)
                .sum();
    }

    private static long least(@Nullable DataNode node) {
        return node instanceof Container entry && entry.schema().equals(PSEUDOWIRE)
                ? PSEUDOWIRE_BYTES + (entry.get(CIRCUIT) == null ? 0 : HISTORY_BYTES)
                : 0;
    }

    private static long toKeep(@Nullable DataNode node) {
        long nodes = node == null ? 0 : toRead(node);
        if (node instanceof Container entry && entry.schema().equals(GROUP)) {
            int circuitMembers =
                    entry.has("attachment-circuit") ? entry.list("member").size() : 0;
            return nodes + (long) HISTORY_BYTES * circuitMembers;
        }
        if (node instanceof Container entry && least(entry) > 0) {
            boolean signalledBfd = (entry.has("ldp") || entry.has("l2tp"))
                    && entry.optional("vccv/cv-types").orElse("").contains("bfd");
            int engine = ENGINE_BYTES + (signalledBfd ? SIGNALLED_BFD_BYTES : 0);
            return least(entry) + Math.max(0, engine + nodes - PSEUDOWIRE_BYTES);
        }
        return isRun(node) ? PATH_BYTES + nodes : nodes;
    }

    /** Whether the engine runs it. */
    private static boolean isRun(@Nullable DataNode node) {
        return node instanceof Container entry
                && List.of(PSEUDOWIRE, LSP, TUNNEL).contains(entry.schema());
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
            bytes += c >= ' ' && c <= '~' && c != '<' && c != '>' && c != '&' && c != '"' && c != '\\'
                    ? 1
                    : ESCAPE_BYTES;
        }
        return NODE_BYTES + COPIES * bytes;
    }

    /** The most that the agent keeps while it runs this configuration, and that requests therefore cannot have. */
    long kept() {
        return total() / 4 * 3 + OWN_BYTES / 2;
    }

    private long total() {
        return pseudowires + rest;
    }

    boolean fits(long heap) {
        return total() <= roomIn(heap);
    }

    /** From 256 MiB on, the slack in the estimates covers the agent's own needs. In a smaller heap they come off first. */
    private static long roomIn(long heap) {
        return Math.clamp((heap - OWN_BYTES) / 7 * 8, heap / LEAST_SHARE, heap);
    }

    /**
     * Refuses only growth past all the earlier footprints, so that whatever was stored can still be edited and made smaller.
     *
     * @param atStart what the agent started with, which may be more than the room
     */
    void checkRoom(long heap, Footprint atStart, Footprint... earlier) throws DataException {
        long ceiling = Math.max(roomIn(heap), atStart.total()) + roomIn(heap) / MARGIN_SHARE;
        if ((!fits(heap) && Stream.of(earlier).allMatch(old -> pseudowires > old.pseudowires))
                || (total() > ceiling && Stream.of(earlier).allMatch(old -> total() > old.total()))) {
            throw DataError.of(
                            ErrorTag.RESOURCE_DENIED,
                            "%s, which is room for %d pseudowires without BFD or circuits; raise -Xmx in VCCVD_JAVA_OPTS"
                                    .formatted(shortfall(heap), roomIn(heap) / PSEUDOWIRE_BYTES))
                    .exception();
        }
    }

    /** Whether these differences create or change something that the engine runs. */
    static boolean configuresEngine(List<Difference> differences) {
        return differences.stream().anyMatch(difference -> isRun(difference.after()));
    }

    /**
     * What a commit replaces is still there while its successors are made, so the heap must hold both. For that moment the
     * third of the estimates that is slack may be used up.
     */
    void checkOverlap(long heap, Footprint atStart, List<Difference> toHere) throws DataException {
        long replaced = 0;
        for (Difference difference : toHere) {
            if (difference.before() instanceof Container old && isRun(old)) {
                replaced += difference.after() == null ? toKeep(old) : toRead(old);
            }
        }
        long leastCeiling = Math.max(roomIn(heap), atStart.total()) + roomIn(heap) / OVERLAP_SHARE;
        if (replaced > 0 && total() + replaced > Math.max(leastCeiling, (heap - BUSY_BYTES) / 2 * 3)) {
            throw DataError.of(
                            ErrorTag.RESOURCE_DENIED,
                            "the heap has no room to replace or change so much at once; make the change"
                                    + " in smaller commits, confirming each, or raise -Xmx in VCCVD_JAVA_OPTS")
                    .exception();
        }
    }

    String shortfall(long heap) {
        long bytes = total();
        return "the configuration needs a heap of about %d MiB and the agent has %d MiB"
                .formatted(Math.ceilDiv(Math.max(bytes, bytes / 8 * 7 + OWN_BYTES), 1 << 20), heap >> 20);
    }
}
