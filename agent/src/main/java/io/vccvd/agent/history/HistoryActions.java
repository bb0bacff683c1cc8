package io.vccvd.agent.history;

import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Access;
import io.vccvd.agent.store.Datastore;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.schema.Schema;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The actions get-changes and get-availability. A user is told only of the pseudowires and alarms that NACM lets it read. */
public final class HistoryActions {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The memory that one entry of an output takes. */
    private static final int ROW_BYTES = 1024;

    /** A request, and the tracks that it asks about. */
    private record Question(Past past, List<Track> tracks, Instant since, Instant until) {}

    private final History history;
    private final Datastore datastore;

    public HistoryActions(History history, Datastore datastore) {
        this.history = history;
        this.datastore = datastore;
    }

    public void changes(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        Access access = datastore.access(caller.origin());
        Question question = read(input, access);
        Past.Changes changes = question.past()
                .changes(
                        question.tracks(),
                        question.since(),
                        question.until(),
                        input.integer("limit"),
                        change -> !isOfAlarms(change) || maySeeAlarm(access, change));
        caller.reserve((long) ROW_BYTES * changes.latest().size());
        output.set("omitted", changes.omitted());
        changes.latest().forEach(change -> output.entry("change", row -> fill(row, change)));
    }

    public void availability(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        Question question = read(input, datastore.access(caller.origin()));
        List<Track> services = question.tracks().stream()
                .filter(track -> track.owner.isService())
                .sorted(Comparator.comparing(track -> track.owner.name()))
                .toList();
        if (services.isEmpty() && input.has("name")) {
            throw unknown(input.text("name"));
        }
        caller.reserve((long) ROW_BYTES * services.size());
        for (Track track : services) {
            new Timeline(track, question.past().present())
                    .between(question.since(), question.until())
                    .ifPresent(figures -> output.entry("service", row -> fill(row, track, figures)));
        }
    }

    private Question read(Container input, Access access) throws DataException {
        Past past = past();
        Instant now = Instant.ofEpochMilli(past.present().date());
        Instant since = when(input, "since", now).orElse(Instant.EPOCH);
        Instant until = when(input, "until", now).orElse(now.plusMillis(1));
        if (input.has("until") && since.isAfter(until)) {
            throw DataError.of(ErrorTag.INVALID_VALUE, "since, " + since + ", is after until, " + until)
                    .exception();
        }
        boolean deleted = input.flag("deleted");
        Optional<String> name = input.optional("name");
        List<Track> tracks = name.map(given -> past.named(given, deleted)).orElse(past.tracks()).stream()
                .filter(track -> !deleted || isDeleted(track))
                .filter(track -> !track.owner.isService() || maySee(access, track))
                .toList();
        if (name.isPresent()
                && tracks.stream()
                        .noneMatch(track -> track.owner.isService() || hasVisibleAlarm(access, past, track))) {
            throw unknown(name.get());
        }
        return new Question(past, tracks, since, until);
    }

    private static DataException unknown(String name) {
        return DataError.of(ErrorTag.DATA_MISSING, "there is no history of " + DataError.quote(name))
                .exception();
    }

    private Past past() throws DataException {
        Optional<Past> past = Optional.empty();
        try {
            past = history.past(PATIENCE);
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        return past.orElseThrow(
                () -> DataError.of(ErrorTag.OPERATION_FAILED, "the history is still being read from the disk")
                        .exception());
    }

    private static Optional<Instant> when(Container input, String leaf, Instant now) throws DataException {
        try {
            return input.optional(leaf)
                    .map(text -> text.contains("T")
                            ? OffsetDateTime.parse(text).toInstant()
                            : now.minusSeconds(Long.parseLong(text)));
        } catch (DateTimeException _) {
            throw DataError.of(ErrorTag.INVALID_VALUE, leaf + ": there is no time " + DataError.quote(input.text(leaf)))
                    .exception();
        }
    }

    private static boolean isDeleted(Track track) {
        return track.owner.isService() && !track.isLive();
    }

    private static boolean maySee(Access access, Track service) {
        DataPath entry = service.owner.isGroup()
                ? Groups.pathOf(service.owner.name())
                : Pseudowires.pathOf(service.owner.name());
        return access.maySee(entry.child(entry.schema().child("state")));
    }

    private static boolean hasVisibleAlarm(Access access, Past past, Track track) {
        List<Change> changes = new ArrayList<>();
        Change.of(track, past.present().runs(), changes::add);
        return changes.stream().anyMatch(change -> isOfAlarms(change) && maySeeAlarm(access, change));
    }

    /** Whether it is an alarm's change, or a summary of a resource that has nothing but alarms. */
    private static boolean isOfAlarms(Change change) {
        Owner owner = change.track().owner;
        return change.alarm().isPresent() || !(owner.isService() || owner.equals(Owner.AGENT));
    }

    /** A summary does not say which types of alarm it stands for, so the user must be allowed all of them. */
    private static boolean maySeeAlarm(Access access, Change change) {
        DataPath alarms = DataPath.root(Schema.get()).child(Schema.get().node("alarms"));
        return typeOf(change)
                .map(Stream::of)
                .orElseGet(() -> Stream.of(Alarms.Type.values()).map(CanonicalForm::of))
                .allMatch(type -> access.maySee(alarms.child(
                        Schema.get().node("alarms/alarm"),
                        List.of(change.track().owner.name(), type))));
    }

    /** Empty for a type that only a later release knows. */
    private static Optional<String> typeOf(Change change) {
        return change.alarm()
                .map(Entry.Alarm::type)
                .filter(type -> type < Alarms.Type.values().length)
                .map(type -> CanonicalForm.of(Alarms.Type.values()[type]));
    }

    private static void fill(Container.Builder row, Change change) {
        Owner owner = change.track().owner;
        row.set("time", Instant.ofEpochMilli(change.date()))
                .set("name", Optional.of(owner.name()).filter(name -> !name.isEmpty()))
                .set("deleted", Optional.of(true).filter(_ -> isDeleted(change.track())))
                .set("redundancy-group", Optional.of(true).filter(_ -> owner.isGroup()))
                .set("event", CanonicalForm.of(change.kind()))
                .set("down-reason", change.reason().map(CanonicalForm::of))
                .set("alarm-type-id", typeOf(change))
                .set(
                        "perceived-severity",
                        change.alarm()
                                .flatMap(alarm -> Stream.of(Alarms.Severity.values())
                                        .filter(severity -> severity.number() == alarm.severity())
                                        .findAny())
                                .map(CanonicalForm::of))
                .set("text", Optional.of(change.text()).filter(text -> !text.isEmpty()));
    }

    private static void fill(Container.Builder row, Track track, Timeline.Availability figures) {
        Tally tally = figures.tally();
        row.set("name", track.owner.name())
                .set("deleted", Optional.of(true).filter(_ -> isDeleted(track)))
                .set("redundancy-group", Optional.of(true).filter(_ -> track.owner.isGroup()))
                .set("since", figures.since())
                .set("until", figures.until())
                .set("up-ms", tally.up())
                .set("down-ms", tally.down())
                .set("circuit-down-ms", tally.circuitDown())
                .set("planned-ms", tally.planned())
                .set("not-running-ms", figures.notRunning())
                .set("unknown-ms", tally.unknown())
                .set("outages", tally.outages())
                .set("longest-outage-ms", tally.longest());
    }
}
