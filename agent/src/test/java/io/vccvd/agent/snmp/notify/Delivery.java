package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** A notifier in virtual time, with things that go up and down: each is told both in ranges and on its own. */
final class Delivery {
    static final OID RANGE_UP = new OID("1.3.9.0.1");
    static final OID RANGE_DOWN = new OID("1.3.9.0.2");
    static final OID UP = new OID("1.3.9.0.3");
    static final OID DOWN = new OID("1.3.9.0.4");
    static final OID DELETED = new OID("1.3.9.0.5");
    static final OID EVENT = new OID("1.3.9.0.6");
    static final OID COLUMN = new OID("1.3.9.1");

    /** A file in memory. */
    static final class Disk implements ToldFile.Storage {
        String text = "";
        boolean full;
        int writes;

        @Override
        public String read() {
            return text;
        }

        @Override
        public void write(String next) throws IOException {
            if (full) {
                throw new IOException("No space left on device");
            }
            text = next;
            writes++;
        }
    }

    private static final Lane.RangeFormat FORMAT = (first, last, state) ->
            new Notification(state == 1 ? RANGE_UP : RANGE_DOWN, 0, List.of(binding(first), binding(last)));

    final ManualClock clock = new ManualClock();
    final Disk disk = new Disk();
    final Alarms alarms = new Alarms(new EventStream(), clock);
    final Notifier notifier;
    final Lane ranges;
    final Lane background;

    private final Map<String, FakeTarget> targets = new HashMap<>();
    private Container snmp = Configuration.empty().system().child("snmp").toBuilder()
            .entry("community", community -> community.set("name", "c").set("secret", "s"))
            .build();

    Delivery() {
        this(1_000_000);
    }

    Delivery(int capacity) {
        notifier = new Notifier(
                new Uptime(clock),
                alarms,
                (target, listener) -> targets.get(target.name()).open(target, listener, clock),
                new ToldFile(disk, clock, false),
                capacity);
        background = notifier.newBackgroundLane();
        ranges = notifier.newLane();
    }

    Delivery start() {
        notifier.start();
        return pass(10);
    }

    void configure(Consumer<Container.Builder> change) {
        Container.Builder next = snmp.toBuilder();
        change.accept(next);
        snmp = next.build();
        notifier.configure(snmp);
    }

    FakeTarget target(String name, String type) {
        return target(name, type, _ -> {});
    }

    FakeTarget target(String name, String type, Consumer<Container.Builder> rest) {
        targets.putIfAbsent(name, new FakeTarget());
        configure(all -> all.entry(
                "target",
                target -> rest.accept(target.set("name", name)
                        .set("address", "192.0.2.9")
                        .set("type", type)
                        .set("community", "c"))));
        return targets.get(name);
    }

    Delivery pass(long millis) {
        clock.advance(Duration.ofMillis(millis));
        return this;
    }

    void set(long index, boolean up) {
        ranges.changed(Subject.row("range", index), !up, FORMAT, up ? 1 : 2);
        notifier.others().tell(word("single", index, up));
    }

    void setAll(int count, boolean up) {
        LongStream.rangeClosed(1, count).forEach(index -> set(index, up));
    }

    void delete(long index) {
        ranges.tellPatiently(new Word(Subject.row("range", index), false, DELETED, () -> List.of(binding(index))));
        notifier.told().forget(Subject.row("range", index));
        notifier.told().forget(Subject.row("single", index));
    }

    static Word word(String topic, long index, boolean up) {
        return new Word(Subject.row(topic, index), !up, up ? UP : DOWN, () -> List.of(binding(index)));
    }

    private static VariableBinding binding(long index) {
        return new VariableBinding(Smi.below(COLUMN, index), Smi.integer(0));
    }

    /** The last of these types that a target has on each index. */
    static Map<Long, OID> lastWords(FakeTarget target, OID... types) {
        Map<Long, OID> words = new HashMap<>();
        for (Notification notification : target.notifications(types)) {
            LongStream.rangeClosed(
                            notification.bindings().getFirst().getOid().lastUnsigned(),
                            notification.bindings().getLast().getOid().lastUnsigned())
                    .forEach(index -> words.put(index, notification.type()));
        }
        return words;
    }

    /** The most notifications of these types that were first sent within one second. */
    static int busiestSecond(FakeTarget target, OID... types) {
        Map<Integer, Long> firstCopies = new HashMap<>();
        target.sent.stream()
                .filter(copy -> List.of(types).contains(copy.notification().type()))
                .forEach(copy -> firstCopies.putIfAbsent(copy.requestId(), copy.at()));
        List<Long> times = firstCopies.values().stream().sorted().toList();
        int most = 0;
        for (int from = 0, to = 0; to < times.size(); to++) {
            while (times.get(to) - times.get(from) >= 999_999_000) {
                from++;
            }
            most = Math.max(most, to - from + 1);
        }
        return most;
    }
}
