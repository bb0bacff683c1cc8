package io.vccvd.agent.history;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * One owner's entries, packed. A track never changes, so any thread may read it. Adding an entry makes another track that
 * shares the array, which is safe because only the latest is ever added to.
 */
final class Track {
    /** What a track costs beside its entries and its name. It is more than its frame on the disk takes. */
    private static final int OVERHEAD = 128;

    final long id;
    final Owner owner;

    /** The state that its last step left, and when that step ended. */
    final State state;

    final long settled;

    /** The time of its latest entry. */
    final long latest;

    private final byte[] bytes;
    private final int length;

    Track(long id, Owner owner) {
        this(id, owner, State.ABSENT, 0, 0, new byte[0], 0);
    }

    private Track(long id, Owner owner, State state, long settled, long latest, byte[] bytes, int length) {
        this.id = id;
        this.owner = owner;
        this.state = state;
        this.settled = settled;
        this.latest = latest;
        this.bytes = bytes;
        this.length = length;
    }

    Track with(Entry entry) {
        byte[] packed = entry.write(new Packer()).toBytes();
        int needed = length + packed.length;
        byte[] room = needed <= bytes.length ? bytes : Arrays.copyOf(bytes, needed + needed / 4 + 32);
        System.arraycopy(packed, 0, room, length, packed.length);
        return entry instanceof Entry.Step step
                ? new Track(id, owner, step.state(), step.end(), Math.max(latest, step.end()), room, needed)
                : new Track(id, owner, state, settled, Math.max(latest, entry.time()), room, needed);
    }

    Track ownedBy(Owner next) {
        return new Track(id, next, state, settled, latest, bytes, length);
    }

    /** The same owner's track with other entries. */
    Track holding(List<Entry> entries) {
        Track track = new Track(id, owner);
        for (Entry entry : entries) {
            track = track.with(entry);
        }
        return track;
    }

    boolean isLive() {
        return !state.equals(State.ABSENT);
    }

    int size() {
        return OVERHEAD + 4 * owner.name().length() + length;
    }

    /** In the order of their times. A step is dated by the engine, so it can be added after an alarm that it caused. */
    List<Entry> entries() {
        List<Entry> entries = readAll(ByteBuffer.wrap(bytes, 0, length));
        entries.sort(Comparator.comparingLong(Entry::time));
        return entries;
    }

    List<Entry.Step> steps() {
        List<Entry.Step> steps = new ArrayList<>();
        for (ByteBuffer in = ByteBuffer.wrap(bytes, 0, length); in.hasRemaining(); ) {
            if (Entry.read(in) instanceof Entry.Step step) {
                steps.add(step);
            }
        }
        return steps;
    }

    Packer write(Packer out) {
        return owner.write(out.number(id)).bytes(bytes, length);
    }

    static Track read(ByteBuffer in) {
        return new Track(Packer.readNumber(in), Owner.read(in)).holding(readAll(in));
    }

    private static List<Entry> readAll(ByteBuffer in) {
        List<Entry> entries = new ArrayList<>();
        while (in.hasRemaining()) {
            entries.add(Entry.read(in));
        }
        return entries;
    }
}
