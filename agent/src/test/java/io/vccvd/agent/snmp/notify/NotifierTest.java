package io.vccvd.agent.snmp.notify;

import static io.vccvd.agent.snmp.notify.Delivery.DELETED;
import static io.vccvd.agent.snmp.notify.Delivery.DOWN;
import static io.vccvd.agent.snmp.notify.Delivery.EVENT;
import static io.vccvd.agent.snmp.notify.Delivery.RANGE_DOWN;
import static io.vccvd.agent.snmp.notify.Delivery.RANGE_UP;
import static io.vccvd.agent.snmp.notify.Delivery.UP;
import static io.vccvd.agent.snmp.notify.Delivery.busiestSecond;
import static io.vccvd.agent.snmp.notify.Delivery.lastWords;
import static org.assertj.core.api.Assertions.assertThat;
import static org.snmp4j.mp.SnmpConstants.coldStart;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.mibs.VccvdMib;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.snmp4j.smi.OID;

class NotifierTest {
    private final Delivery delivery = new Delivery();

    private List<String> alarms() {
        return delivery.alarms.byNumber().values().stream()
                .filter(alarm -> alarm.type() == Alarms.Type.NOTIFICATION_TARGET_UNUSABLE)
                .map(alarm -> alarm.resource() + ": " + alarm.text())
                .toList();
    }

    private static void assertAll(FakeTarget target, int count, boolean up) {
        assertThat(lastWords(target, RANGE_UP, RANGE_DOWN).values())
                .hasSize(count)
                .containsOnly(up ? RANGE_UP : RANGE_DOWN);
        assertThat(lastWords(target, UP, DOWN).values()).hasSize(count).containsOnly(up ? UP : DOWN);
    }

    @Test
    void coldStartIsFirstAndNothingRunsWhileThereIsNoNews() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.set(1, true);
        delivery.start().pass(5000);
        assertThat(target.types(coldStart, RANGE_UP, UP)).containsExactly(coldStart, RANGE_UP, UP);
        assertThat(delivery.clock.waiting()).as("the tidying of each minute").isOne();
    }

    @Test
    void anUpWaitsForTheDownThatIsBeingRepeatedAndNothingElseDoes() {
        FakeTarget target = delivery.target("t", "inform");
        delivery.start();
        target.away = true;
        delivery.set(1, false);
        delivery.pass(100);
        target.away = false;
        delivery.set(1, true);
        delivery.set(2, false);
        delivery.pass(10);
        assertThat(lastWords(target, RANGE_UP, RANGE_DOWN)).isEqualTo(Map.of(2L, RANGE_DOWN));
        target.received.clear();
        delivery.pass(2000);
        assertThat(target.types(RANGE_UP, RANGE_DOWN)).containsExactly(RANGE_DOWN, RANGE_UP);
        assertThat(target.types(UP, DOWN)).containsExactly(DOWN, UP);
        assertThat(delivery.notifier.undelivered()).isZero();
    }

    @Test
    void aTargetThatWasAwayIsBroughtUpToDateAtTheRate() {
        FakeTarget target = delivery.target("t", "inform");
        delivery.start().setAll(1000, true);
        delivery.pass(5000);
        target.away = true;
        LongStream.rangeClosed(1, 1000).forEach(index -> {
            delivery.set(index * 7 % 1000 + 1, false);
            delivery.pass(20);
        });
        assertThat(alarms()).containsExactly("t: 192.0.2.9:162 does not acknowledge informs");
        target.away = false;
        delivery.pass(5000);
        assertAll(target, 1000, false);
        assertThat(busiestSecond(target, UP, DOWN)).isBetween(450, 500);
        assertThat(alarms()).isEmpty();
    }

    @Test
    void upsThatWereHeldBackFollowAtTheRate() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.start().setAll(1000, false);
        delivery.setAll(1000, true);
        delivery.pass(5000);
        assertThat(target.types(DOWN)).hasSize(1000);
        assertAll(target, 1000, true);
        assertThat(busiestSecond(target, UP, DOWN)).isBetween(450, 500);
        assertThat(delivery.notifier.heldBack()).isEqualTo(1000);
        assertThat(target.types(VccvdMib.NOTIFICATIONS_HELD_BACK)).hasSize(1);
    }

    @Test
    void newsDoesNotWaitBehindWhatWasHeldBack() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.start().setAll(10_000, false);
        delivery.pass(3000).notifier.send(EVENT, List.of());
        delivery.pass(5);
        assertThat(target.types(EVENT)).hasSize(1);
        assertThat(target.types(DOWN)).hasSizeLessThan(2000);
        assertThat(target.types(RANGE_DOWN)).hasSize(1);
        delivery.setAll(10_000, false);
        delivery.pass(3000);
        assertThat(target.types(VccvdMib.NOTIFICATIONS_HELD_BACK))
                .as("each overload is told as soon as it is over")
                .hasSize(2);
        delivery.pass(25_000);
        assertAll(target, 10_000, false);
    }

    @Test
    void whatWasHeldBackIsNotStarvedByEndlessNews() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.configure(snmp -> snmp.set("notifications/rate", 10));
        delivery.start().setAll(30, false);
        for (int i = 0; i < 400; i++) {
            delivery.pass(50).notifier.send(EVENT, List.of());
        }
        assertAll(target, 30, false);
    }

    @ParameterizedTest
    @ValueSource(strings = {"trap", "inform"})
    void aStormInTheBackgroundLaneDelaysNoOtherNotification(String type) {
        List<List<Long>> times = List.of(0, 10_000).stream()
                .map(alarms -> {
                    Delivery storm = new Delivery();
                    FakeTarget target = storm.target("t", type);
                    target.roundTrip = Duration.ofMillis(80);
                    long start = storm.start().pass(100).clock.nanos();
                    for (long index = 1; index <= alarms; index++) {
                        storm.background.tell(new Word(Subject.named("alarm", "a" + index), true, EVENT, List::of));
                    }
                    LongStream.rangeClosed(1, 10_000).forEach(index -> storm.set(2 * index, false));
                    storm.pass(3000);
                    assertThat(target.types(EVENT).isEmpty()).isEqualTo(alarms == 0);
                    return target.received.stream()
                            .filter(copy -> List.of(DOWN, RANGE_DOWN)
                                    .contains(copy.notification().type()))
                            .map(copy -> copy.at() - start)
                            .toList();
                })
                .toList();
        assertThat(times.getLast()).hasSizeGreaterThan(500).isEqualTo(times.getFirst());
    }

    @Test
    void trapsThatCouldNotBeSentFollowOnceThereIsARoute() {
        FakeTarget cut = delivery.target("cut", "trap");
        FakeTarget other = delivery.target("other", "trap");
        cut.routed = false;
        delivery.start().setAll(3, false);
        delivery.pass(100).set(2, true);
        delivery.pass(60_000);
        assertThat(lastWords(other, UP, DOWN)).isEqualTo(Map.of(1L, DOWN, 2L, UP, 3L, DOWN));
        assertThat(alarms()).containsExactly("cut: cannot send to 192.0.2.9:162: Network is unreachable");
        assertThat(delivery.notifier.undelivered())
                .as("each once, however often it was tried")
                .isEqualTo(other.received.size());

        cut.routed = true;
        delivery.pass(1100);
        assertThat(cut.types(coldStart)).hasSize(1);
        assertThat(lastWords(cut, UP, DOWN)).isEqualTo(lastWords(other, UP, DOWN));
        assertThat(lastWords(cut, RANGE_UP, RANGE_DOWN)).isEqualTo(lastWords(other, RANGE_UP, RANGE_DOWN));
        assertThat(alarms()).isEmpty();
    }

    @Test
    void aFullSocketLosesNoTrap() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.start();
        target.bufferFull = true;
        IntStream.range(0, 100).forEach(_ -> delivery.notifier.send(EVENT, List.of()));
        delivery.pass(1000);
        target.bufferFull = false;
        delivery.pass(1000);
        assertThat(target.types(EVENT)).hasSize(100);
        assertThat(delivery.notifier.undelivered()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {-3600, 3600})
    void anInformIsRetriedAsConfiguredThroughAMissingRouteAndAStepOfTheClock(int step) {
        FakeTarget target = delivery.target("t", "inform");
        long start = delivery.start().clock.nanos();
        target.sent.clear();
        target.away = true;
        delivery.notifier.send(EVENT, List.of());
        delivery.pass(1000).clock.step(Duration.ofSeconds(step));
        target.routed = false;
        delivery.pass(1000);
        target.routed = true;
        delivery.pass(60_000);
        assertThat(target.sent)
                .map(copy -> Duration.ofNanos(copy.at() - start).toMillis())
                .containsExactly(0L, 3000L, 4500L);
        assertThat(delivery.notifier.undelivered()).isOne();
    }

    @Test
    void aFirstCopyThatCannotBeSentIsRetriedAndWidensNoWindow() {
        FakeTarget target = delivery.target("t", "inform");
        delivery.start();
        target.routed = false;
        delivery.notifier.send(EVENT, List.of());
        delivery.pass(100);
        target.routed = true;
        delivery.pass(1500);
        assertThat(target.types(EVENT)).hasSize(1);
        assertThat(delivery.notifier.undelivered()).isZero();

        target.sent.clear();
        target.away = true;
        IntStream.range(0, 100).forEach(_ -> delivery.notifier.send(EVENT, List.of()));
        delivery.pass(1000);
        assertThat(target.sent).hasSize(16);
    }

    @Test
    void aDeadTargetIsProbedSlowlyAndWhatItIsOwedIsBounded() {
        Delivery small = new Delivery(4000);
        FakeTarget dead = small.target("dead", "inform");
        FakeTarget live = small.target("live", "trap");
        dead.away = true;
        small.start();
        LongStream.rangeClosed(1, 5000).forEach(index -> {
            small.notifier.others().tell(Delivery.word("single", index, false));
            small.pass(3);
        });
        small.pass(3_600_000);
        dead.sent.clear();
        small.pass(70_000);
        assertThat(dead.sent).as("four copies in each seven seconds").hasSize(40);
        assertThat(live.types(DOWN)).hasSize(5000);

        dead.away = false;
        small.pass(20_000);
        assertThat(dead.types(DOWN)).hasSizeBetween(4000, 4016);
        assertThat(dead.received.getLast().notification().type()).isEqualTo(VccvdMib.NOTIFICATIONS_HELD_BACK);
    }

    @Test
    void aRangeTakesTheRoomOfOneNotificationForEachTarget() {
        Delivery small = new Delivery(30_000);
        List<FakeTarget> targets = IntStream.range(0, 64)
                .mapToObj(i -> small.target("t" + i, "inform"))
                .toList();
        small.start().setAll(10_000, false);
        small.pass(100);
        assertThat(targets)
                .allSatisfy(target -> assertThat(target.types(RANGE_DOWN)).hasSize(1));
    }

    @Test
    void aTargetThatIsEditedKeepsWhatItIsOwedAndOneThatIsDeletedLosesItsAlarm() {
        FakeTarget edited = delivery.target("edited", "inform");
        FakeTarget deleted = delivery.target("deleted", "inform");
        edited.away = true;
        deleted.away = true;
        delivery.start().setAll(50, false);
        delivery.pass(10_000);
        assertThat(alarms()).hasSize(2);
        edited.away = false;
        delivery.target("edited", "trap", target -> target.set("port", 1162));
        delivery.configure(snmp -> snmp.list("target", list -> list.without(List.of("deleted"))));
        delivery.pass(200);
        assertAll(edited, 50, false);
        assertThat(alarms()).isEmpty();
    }

    @Test
    void aViewThatHoldsOneRowOfARangeGetsThatRow() {
        delivery.configure(snmp -> snmp.entry(
                        "view", view -> view.set("name", "v").setAll("include", List.of("1.3.9.0", "1.3.9.1.2")))
                .entry(
                        "community",
                        community ->
                                community.set("name", "c").set("secret", "s").set("view", "v")));
        FakeTarget target = delivery.target("t", "trap");
        delivery.start().setAll(3, false);
        delivery.pass(100);
        assertThat(lastWords(target, RANGE_DOWN, DOWN)).containsOnlyKeys(2L);
        assertThat(target.types(coldStart, RANGE_DOWN, DOWN)).containsExactly(RANGE_DOWN, DOWN);
    }

    private void filter(String excluded) {
        delivery.configure(snmp -> snmp.entry(
                "filter",
                filter -> filter.set("name", "f")
                        .entry("subtree", all -> all.set("oid", "1"))
                        .entry("subtree", one -> one.set("oid", excluded).set("type", "excluded"))));
    }

    @Test
    void aFilterThatExcludesARowInsideARangeLetsTheOthersPass() {
        filter("1.3.9.1.2");
        FakeTarget filtered = delivery.target("filtered", "trap", target -> target.set("filter", "f"));
        FakeTarget plain = delivery.target("plain", "trap");
        delivery.start().setAll(3, false);
        delivery.pass(100);
        assertThat(lastWords(filtered, RANGE_DOWN)).containsOnlyKeys(1L, 3L);
        assertThat(plain.types(RANGE_DOWN)).hasSize(1);
        assertThat(lastWords(plain, RANGE_DOWN)).containsOnlyKeys(1L, 2L, 3L);
    }

    @Test
    void whatATargetIsOwedPassesAFilterThatWasNarrowedMeanwhile() {
        filter("2");
        FakeTarget target = delivery.target("t", "inform", entry -> entry.set("filter", "f"));
        target.away = true;
        delivery.start().set(1, false);
        delivery.pass(20_000);
        filter(DOWN.toString());
        target.away = false;
        delivery.pass(20_000);
        assertThat(target.types(RANGE_DOWN, DOWN)).containsExactly(RANGE_DOWN);
    }

    @Test
    void nothingIsRaisedForWhatWasDeletedAndAnIndexThatIsUsedAgainEndsUp() {
        FakeTarget target = delivery.target("t", "trap");
        delivery.start().set(1, false);
        delivery.delete(1);
        delivery.delete(5);
        delivery.set(5, true);
        delivery.pass(100);
        assertThat(lastWords(target, RANGE_UP, RANGE_DOWN, DELETED)).isEqualTo(Map.of(1L, DELETED, 5L, RANGE_UP));
        assertThat(target.types(DELETED)).hasSize(2);
        assertThat(target.types(DOWN)).isEmpty();
    }

    @Test
    void aFailureStaysOnTheDiskUntilEveryTargetHasItsEnd() {
        FakeTarget target = delivery.target("t", "inform");
        delivery.disk.full = true;
        delivery.start().set(7, false);
        delivery.pass(10);
        assertThat(target.types(DOWN)).hasSize(1);
        delivery.disk.full = false;
        target.away = true;
        for (int flap = 0; flap < 1001; flap++) {
            delivery.pass(200).set(7, flap % 2 == 0);
        }
        delivery.pass(120_000);
        assertThat(delivery.disk.text.lines()).containsExactlyInAnyOrder("range 7 ", "single 7 ");
        assertThat(delivery.disk.writes).isOne();
        target.away = false;
        delivery.pass(120_000);
        assertThat(delivery.disk.text).isEmpty();
    }

    @Property(seed = "14", tries = 40, shrinking = ShrinkingMode.OFF)
    void whateverIsLostOrHeldBackTheLastWordIsTrueAndTheRateIsKept(@ForAll long seed) {
        Random random = new Random(seed);
        Delivery run = new Delivery();
        int rate = List.of(1, 7, 50, 500).get(random.nextInt(4));
        run.configure(snmp -> snmp.set("notifications/rate", rate));
        FakeTarget traps = run.target("traps", "trap");
        FakeTarget informs = run.target(
                "informs",
                "inform",
                target -> target.set("retries", random.nextInt(4)).set("timeout", 100 + random.nextInt(1500)));
        informs.roundTrip = Duration.ofMillis(random.nextInt(90));
        run.start();
        Map<Long, OID> ranged = new HashMap<>();
        Map<Long, OID> single = new HashMap<>();
        for (int step = 0; step < 200; step++) {
            FakeTarget victim = random.nextBoolean() ? traps : informs;
            long first = 1L + random.nextInt(40);
            switch (random.nextInt(12)) {
                case 0 -> victim.routed = random.nextInt(3) > 0;
                case 1 -> victim.bufferFull = random.nextInt(4) == 0;
                case 2 -> informs.away = random.nextBoolean();
                case 3 -> informs.loses = random.nextBoolean() ? () -> random.nextInt(3) == 0 : () -> false;
                case 4 -> run.clock.step(Duration.ofMinutes(random.nextInt(-90, 90)));
                case 5 -> run.notifier.send(EVENT, List.of());
                case 6 -> {
                    run.delete(first);
                    ranged.put(first, DELETED);
                    single.remove(first);
                }
                default -> {
                    boolean up = random.nextBoolean();
                    for (long index = first + random.nextInt(random.nextBoolean() ? 1 : 30); index >= first; index--) {
                        run.set(index, up);
                        ranged.put(index, up ? RANGE_UP : RANGE_DOWN);
                        single.put(index, up ? UP : DOWN);
                    }
                }
            }
            run.pass(random.nextInt(List.of(1, 20, 3000).get(random.nextInt(3))));
        }
        informs.loses = () -> false;
        for (FakeTarget target : List.of(traps, informs)) {
            target.away = false;
            target.routed = true;
            target.bufferFull = false;
        }
        run.pass(1_800_000);
        for (FakeTarget target : List.of(traps, informs)) {
            assertThat(lastWords(target, RANGE_UP, RANGE_DOWN, DELETED)).isEqualTo(ranged);
            assertThat(lastWords(target, UP, DOWN)).containsAllEntriesOf(single);
            // A window of notifications that were let go while they could not leave the host may leave together.
            assertThat(busiestSecond(target, UP, DOWN, EVENT)).isLessThanOrEqualTo(rate + 16);
            assertThat(busiestSecond(target, RANGE_UP, RANGE_DOWN, DELETED)).isLessThanOrEqualTo(rate + 16);
        }
        assertThat(run.alarms.byNumber()).isEmpty();
    }
}
