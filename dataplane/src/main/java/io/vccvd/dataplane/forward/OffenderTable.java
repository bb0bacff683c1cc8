package io.vccvd.dataplane.forward;

import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Offender;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The last few distinct offenders, in slots that are allocated once.
 *
 * <p>A packet like an earlier one only adds to that one's count. A new kind takes the slot that has been idle longest, but
 * takes it from whichever reason, port or peer holds more than its share. So a sender that tries every label, or every
 * source address, replaces only its own offenders.
 *
 * <p>The engine's thread writes, and never waits. Any thread may read.
 */
final class OffenderTable {
    private static final Discard[] REASONS = Discard.values();
    private static final Offender.Field[] FIELDS = Offender.Field.values();

    /** How many slots a reason, a port or a peer may hold without being the first to lose one. */
    private static final int SHARE = 2;

    /** The words of a slot. The first has the reason above the clue. */
    private static final int KIND = 0;

    private static final int PEER_HIGH = 1;
    private static final int PEER_LOW = 2;
    private static final int PACKETS = 3;
    private static final int LAST_SEEN = 4;
    private static final int WORDS = 5;
    private static final int REASON_SHIFT = 48;

    private final long[] words = new long[Offender.KEPT * WORDS];
    private final String[] ports = new String[Offender.KEPT];

    /** Null in the table of a pseudowire or an LSP, whose offenders are all its own. */
    private final @Nullable DiscardCounters @Nullable [] counters;

    private int used;
    private long latest;

    private final SequenceLock lock = new SequenceLock();

    /** Set by whoever clears the table. The engine's thread empties it before its next write. */
    private volatile boolean cleared;

    /** With {@code shared}, the table also notes which pseudowire or LSP counted each offender. */
    OffenderTable(boolean shared) {
        counters = shared ? new DiscardCounters[Offender.KEPT] : null;
        Arrays.fill(ports, DiscardSink.NO_PORT);
    }

    void add(
            Discard reason,
            long packets,
            long clue,
            String port,
            long peerHigh,
            long peerLow,
            DiscardCounters countedBy,
            long now) {
        lock.beginWrite();
        if (cleared) {
            used = 0;
            cleared = false;
        }
        // The clock is read once for a batch of packets, and the order within the batch must not be lost.
        latest = used == 0 || now - latest > 0 ? now : latest + 1;
        long kind = (long) reason.ordinal() << REASON_SHIFT | clue;
        int slot = 0;
        while (slot < used && !(word(slot, KIND) == kind && isFrom(slot, port, peerHigh, peerLow, countedBy))) {
            slot++;
        }
        if (slot == used) {
            slot = used < Offender.KEPT ? used++ : slotToReplace();
            words[slot * WORDS + KIND] = kind;
            words[slot * WORDS + PEER_HIGH] = peerHigh;
            words[slot * WORDS + PEER_LOW] = peerLow;
            words[slot * WORDS + PACKETS] = 0;
            ports[slot] = port;
            if (counters != null) {
                counters[slot] = countedBy;
            }
        }
        words[slot * WORDS + PACKETS] += packets;
        words[slot * WORDS + LAST_SEEN] = latest;
        lock.endWrite();
    }

    private long word(int slot, int which) {
        return words[slot * WORDS + which];
    }

    private boolean isFrom(int slot, String port, long peerHigh, long peerLow, @Nullable DiscardCounters countedBy) {
        return word(slot, PEER_LOW) == peerLow
                && word(slot, PEER_HIGH) == peerHigh
                && ports[slot].equals(port)
                && (counters == null || Objects.equals(counters[slot], countedBy));
    }

    private int slotToReplace() {
        int chosen = 0;
        int most = crowding(0);
        for (int slot = 1; slot < used; slot++) {
            int crowding = crowding(slot);
            if (crowding > most || (crowding == most && word(slot, LAST_SEEN) - word(chosen, LAST_SEEN) < 0)) {
                chosen = slot;
                most = crowding;
            }
        }
        return chosen;
    }

    /** Ranks a slot by how many others have its reason; then also its port, its pseudowire or LSP, and its peer. */
    private int crowding(int slot) {
        int ofReason = 0;
        int ofPort = 0;
        int ofOwner = 0;
        int ofPeer = 0;
        for (int other = 0; other < used; other++) {
            if ((word(slot, KIND) ^ word(other, KIND)) >>> REASON_SHIFT != 0) {
                continue;
            }
            ofReason++;
            if (!ports[slot].equals(ports[other])) {
                continue;
            }
            ofPort++;
            if (counters != null && Objects.equals(counters[slot], counters[other])) {
                ofOwner++;
            }
            if (word(slot, PEER_LOW) == word(other, PEER_LOW) && word(slot, PEER_HIGH) == word(other, PEER_HIGH)) {
                ofPeer++;
            }
        }
        return excess(ofReason) << 24 | excess(ofPort) << 16 | excess(ofOwner) << 8 | excess(ofPeer);
    }

    private static int excess(int slots) {
        return Math.max(0, slots - SHARE);
    }

    /** Any thread may call it. */
    void clear() {
        cleared = true;
    }

    /** The offenders, newest first. Any thread may ask. {@code owner} is that of a table that is not shared. */
    List<Offender> read(Supplier<Optional<Offender.Owner>> owner) {
        if (!lock.wasEverWritten() || cleared) {
            return List.of();
        }
        Copy copy = lock.read(Copy::new);
        return IntStream.range(0, copy.count)
                .mapToObj(slot -> offender(
                        copy.wordsNow,
                        slot,
                        copy.portsNow[slot],
                        copy.countersNow == null
                                ? owner.get()
                                : Optional.ofNullable(copy.countersNow[slot]).flatMap(DiscardCounters::owner)))
                .sorted(Comparator.comparingLong(Offender::lastSeen).reversed())
                .toList();
    }

    /** The slots as they were at one moment. */
    private final class Copy {
        final int count = used;
        final long[] wordsNow = words.clone();
        final String[] portsNow = ports.clone();
        final @Nullable DiscardCounters @Nullable [] countersNow = counters == null ? null : counters.clone();
    }

    private static Offender offender(long[] words, int slot, String port, Optional<Offender.Owner> owner) {
        int at = slot * WORDS;
        long kind = words[at + KIND];
        long high = words[at + PEER_HIGH];
        long low = words[at + PEER_LOW];
        return new Offender(
                REASONS[(int) (kind >>> REASON_SHIFT)],
                slot + 1,
                FIELDS[(int) (kind >>> Integer.SIZE) & 0xFFFF],
                Integer.toUnsignedLong((int) kind),
                Optional.of(port).filter(name -> !name.isEmpty()),
                high == DiscardSink.MAC || (high | low) == 0 ? Optional.empty() : Optional.of(address(high, low)),
                high == DiscardSink.MAC ? Optional.of(mac(low)) : Optional.empty(),
                owner,
                words[at + PACKETS],
                words[at + LAST_SEEN]);
    }

    private static String mac(long address) {
        return HexFormat.ofDelimiter(":")
                .formatHex(ByteBuffer.allocate(Long.BYTES).putLong(address).array(), 2, Long.BYTES);
    }

    /** The words do not give the version. No IPv4 source is in 0/8, and the only IPv6 source in ::/96 is ::1. */
    private static InetAddress address(long high, long low) {
        boolean v4 = high == 0 && low >>> Integer.SIZE == 0 && low >>> 24 != 0;
        ByteBuffer bytes = v4
                ? ByteBuffer.allocate(Integer.BYTES).putInt((int) low)
                : ByteBuffer.allocate(2 * Long.BYTES).putLong(high).putLong(low);
        try {
            return InetAddress.getByAddress(bytes.array());
        } catch (UnknownHostException e) {
            throw new IllegalStateException(e);
        }
    }
}
