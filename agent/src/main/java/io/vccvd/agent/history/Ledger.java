package io.vccvd.agent.history;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/** All the tracks, kept within their limits, and the frames of what has changed. {@link History}'s lock guards it. */
final class Ledger {
    /** The least that a track is shrunk to. */
    private static final int SMALLEST_TRACK = 256;

    /** How many bytes of tracks one call shrinks, since questions wait meanwhile. The next call goes on if need be. */
    private static final int SHRINKING_AT_ONCE = 2 << 20;

    private final NavigableMap<Long, Track> tracks = new TreeMap<>();
    private final Map<String, Long> resources = new HashMap<>();
    private Runs runs = Runs.NONE;
    private long lastId;
    private long size;

    /** What the last shrinking left. If even that is over the limit, trying again at once would be of no use. */
    private long shrunkTo;

    private long lastRoom;

    private Packer unwritten = new Packer();

    /** Whether the file must be replaced, since adding the unwritten frames would not make it right. */
    private boolean stale = true;

    Runs runs() {
        return runs;
    }

    List<Track> tracks() {
        return List.copyOf(tracks.values());
    }

    Optional<Track> find(long id) {
        return Optional.ofNullable(tracks.get(id));
    }

    Track track(long id) {
        return requireNonNull(tracks.get(id));
    }

    long size() {
        return size;
    }

    void put(Track track) {
        Track old = tracks.put(track.id, track);
        size += track.size() - (old == null ? 0 : old.size());
        lastId = Math.max(lastId, track.id);
        if (!track.owner.isService()) {
            resources.put(track.owner.name(), track.id);
        }
    }

    private void remove(Track track) {
        size -= requireNonNull(tracks.remove(track.id)).size();
        resources.remove(track.owner.name(), track.id);
        stale = true;
    }

    /** Begins a track, and returns its ID. */
    long open(Owner owner) {
        own(lastId + 1, owner);
        return lastId;
    }

    /** The ID of the track of something that is no service. */
    long resource(Owner owner) {
        Long id = resources.get(owner.name());
        return id == null ? open(owner) : id;
    }

    void own(long id, Owner owner) {
        put(find(id).map(track -> track.ownedBy(owner)).orElseGet(() -> new Track(id, owner)));
        note(() -> Frames.end(owner.write(Frames.begin(Frames.Kind.OWNER).number(id))));
    }

    void add(long id, Entry entry) {
        Track track = track(id).with(entry);
        put(
                track.size() > Limits.TRACK_BYTES && !runs.all().isEmpty()
                        ? Shrinking.toSize(track, Limits.TRACK_BYTES * 3 / 4, runs, track.latest)
                        : track);
        note(() -> Frames.end(entry.write(Frames.begin(Frames.Kind.ENTRY).number(id))));
    }

    /** Gives a service a state, unless it has that one. Its steps stay in order, whatever the time given. */
    void set(long id, long time, State state, String detail) {
        Track track = track(id);
        if (!track.state.equals(state)) {
            add(id, new Entry.Status(Math.max(time, track.settled), state, detail));
        }
    }

    /** From this time on, nothing is known of any service until it is given a state. */
    void loseTrack(long time) {
        tracks().stream().filter(Track::isLive).forEach(track -> set(track.id, time, State.UNKNOWN, ""));
    }

    void noteLoss(long time, String cause) {
        add(resource(Owner.AGENT), new Entry.Loss(time, cause));
    }

    void date(List<Runs.Run> changed) {
        runs = runs.with(changed);
        note(() -> Frames.runs(changed));
    }

    private void note(Supplier<byte[]> frame) {
        // Frames pile up only while the disk hangs. Beyond a point, the tracks themselves are less to write.
        stale |= unwritten.size() > size + (1 << 20);
        if (!stale) {
            byte[] bytes = frame.get();
            unwritten.bytes(bytes, bytes.length);
        }
    }

    /** Hands over the frames since the last call. Empty if the file must be replaced instead. */
    Optional<byte[]> takeUnwritten() {
        Optional<byte[]> frames = stale ? Optional.empty() : Optional.of(unwritten.toBytes());
        unwritten = new Packer();
        stale = false;
        return frames;
    }

    /** Forgets what happened before a running time. */
    void forgetBefore(long horizon) {
        runs = runs.since(horizon);
        long oldest = Math.max(horizon, runs.all().getFirst().start());
        for (Track track : tracks()) {
            Optional<Track> kept = Shrinking.toAge(track, oldest);
            stale |= !kept.equals(Optional.of(track));
            kept.ifPresentOrElse(this::put, () -> remove(track));
        }
    }

    /** Shrinks the largest tracks, all to one size, so that none loses anything while another is larger. */
    void fit(long limit, long now) {
        long room = limit - 32L * runs.all().size();
        if (size <= room) {
            shrunkTo = 0;
            return;
        } else if (size <= shrunkTo + shrunkTo / 8 && shrunkTo > room && room == lastRoom) {
            return;
        }
        forgetWhatIsGone(room / 2);
        int[] sizes = tracks.values().stream().mapToInt(Track::size).sorted().toArray();
        long left = room - room / 8;
        int smaller = 0;
        while (smaller < sizes.length && sizes[smaller] <= left / (sizes.length - smaller)) {
            left -= sizes[smaller++];
        }
        if (smaller < sizes.length) {
            int share = (int) Math.max(SMALLEST_TRACK, left / (sizes.length - smaller));
            List<Track> largest = tracks.values().stream()
                    .filter(track -> track.size() > share)
                    .sorted(Comparator.comparingInt(Track::size).reversed())
                    .toList();
            long before = size;
            long work = 0;
            for (Track track : largest) {
                if (work > SHRINKING_AT_ONCE && size < before) {
                    return;
                }
                work += track.size();
                put(Shrinking.toSize(track, share, runs, now));
            }
        }
        shrunkTo = size;
        lastRoom = room;
    }

    /** There is no limit to how many services can be deleted, so the oldest go if their least sizes are too much. */
    private void forgetWhatIsGone(long room) {
        tracks().stream()
                .filter(track -> !track.isLive())
                .sorted(Comparator.<Track>comparingLong(track -> track.latest).reversed())
                .skip(Math.max(0, room / (2 * SMALLEST_TRACK)))
                .forEach(this::remove);
    }
}
