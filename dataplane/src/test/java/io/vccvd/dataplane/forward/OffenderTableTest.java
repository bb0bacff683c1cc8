package io.vccvd.dataplane.forward;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.Offender;
import io.vccvd.dataplane.wire.Offender.Field;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OffenderTableTest {
    private static final long PEER = 0xC000_0202L;

    private long now = -5000;
    private final DiscardCounters total = DiscardCounters.total(() -> now);
    private final DiscardCounters blue = part("blue");

    private DiscardCounters part(String name) {
        return total.newPart(() -> Optional.of(new Offender.Owner(false, name)));
    }

    private void vlan(String port, int id) {
        total.discard(Discard.UNKNOWN_VLAN, 1, Field.VLAN_ID.of(id), port, 0, 0);
    }

    private static void label(DiscardCounters counters, Discard reason, long peer, int label) {
        counters.discard(reason, 1, Field.LABEL.of(label), "", 0, peer);
    }

    private static List<Long> values(List<Offender> offenders) {
        return offenders.stream().map(Offender::value).toList();
    }

    @Test
    void aRepeatedOffenderIsCountedAndKeepsItsSlot() {
        vlan("ac", 30);
        now += 1000;
        vlan("ac", 40);
        vlan("other", 30);
        now += 1000;
        IntStream.range(0, 100).forEach(_ -> vlan("ac", 30));
        assertThat(total.offenders(Discard.UNKNOWN_VLAN))
                .extracting(one ->
                        "%d %s %d x%d".formatted(one.slot(), one.port().orElseThrow(), one.value(), one.packets()))
                .containsExactly("1 ac 30 x101", "3 other 30 x1", "2 ac 40 x1");
        assertThat(total.offenders().get(2).lastSeen()).isEqualTo(-4000);
        assertThat(total.offenders().getFirst().lastSeen()).isBetween(-3000L, -2900L);
    }

    @Test
    void theOneThatWasIdleLongestMakesRoom() {
        IntStream.rangeClosed(1, 8).forEach(id -> vlan("ac", id));
        vlan("ac", 1);
        vlan("ac", 9);
        assertThat(values(total.offenders())).containsExactly(9L, 1L, 8L, 7L, 6L, 5L, 4L, 3L);
        assertThat(total.offenders().getFirst().packets()).isOne();
    }

    /** A quiet offender is seen once, in the middle of a flood whose every packet differs from the last. */
    private static void flood(IntConsumer noisy, Runnable quiet) {
        IntStream.range(1000, 1100).forEach(noisy);
        quiet.run();
        IntStream.range(2000, 2100).forEach(noisy);
    }

    @Test
    void aPortThatTriesEveryVlanHidesNoOtherPort() {
        flood(id -> vlan("noisy", id), () -> vlan("quiet", 30));
        assertThat(values(total.offenders())).hasSize(8).contains(30L, 2099L);
    }

    @Test
    void aPeerThatTriesEveryLabelHidesNoOtherPeer() {
        flood(
                label -> label(total, Discard.UNKNOWN_LABEL, PEER, label),
                () -> label(total, Discard.UNKNOWN_LABEL, PEER + 1, 30));
        assertThat(values(total.offenders())).contains(30L, 2099L);
    }

    @Test
    void oneReasonFromEveryAddressHidesNoOtherReasonOfAPseudowire() {
        flood(
                host -> label(blue, Discard.WRONG_SOURCE, PEER + host, 1001),
                () -> label(blue, Discard.WRONG_TRANSPORT_LABEL, PEER, 30));
        assertThat(values(blue.offenders(Discard.WRONG_TRANSPORT_LABEL))).containsExactly(30L);
        assertThat(blue.offenders(Discard.WRONG_SOURCE)).hasSize(7);
    }

    @Test
    void onePseudowireHidesNoOtherInTheTotal() {
        flood(
                label -> label(blue, Discard.WRONG_TRANSPORT_LABEL, PEER, label),
                () -> label(part("red"), Discard.WRONG_TRANSPORT_LABEL, PEER, 30));
        assertThat(total.offenders())
                .filteredOn(one -> one.value() == 30)
                .singleElement()
                .satisfies(one -> assertThat(one.owner()).contains(new Offender.Owner(false, "red")));
    }

    @ParameterizedTest
    @CsvSource({"0, c0000202, 192.0.2.2", "0, 1, ::1", "20010db800000000, c0000202, 2001:db8::c000:202"})
    void thePeersWordsBecomeItsAddress(String high, String low, String address) {
        total.discard(Discard.MALFORMED, 1, 0, "", Long.parseUnsignedLong(high, 16), Long.parseUnsignedLong(low, 16));
        assertThat(total.offenders().getFirst().peer()).contains(InetAddress.ofLiteral(address));
    }

    @Test
    void aNeighbourOnEthernetHasAMacAddressAndValuesAreUnsigned() {
        total.discard(Discard.UNKNOWN_SESSION, 3, Field.SESSION_ID.of(-1), "core", DiscardSink.MAC, 0xF200_0000_00ABL);
        assertThat(total.offenders())
                .containsExactly(new Offender(
                        Discard.UNKNOWN_SESSION,
                        1,
                        Field.SESSION_ID,
                        4_294_967_295L,
                        Optional.of("core"),
                        Optional.empty(),
                        Optional.of("f2:00:00:00:00:ab"),
                        Optional.empty(),
                        3,
                        now));
    }

    @Test
    void forgettingStartsTheCountsAgainAndLeavesTheTotalsOwn() {
        label(blue, Discard.WRONG_SOURCE, PEER, 1001);
        label(blue, Discard.MALFORMED, PEER, 1001);
        blue.forgetOffenders();
        assertThat(blue.offenders()).isEmpty();
        label(blue, Discard.WRONG_SOURCE, PEER, 1001);
        assertThat(blue.offenders()).extracting(Offender::packets).containsExactly(1L);
        assertThat(total.offenders(Discard.WRONG_SOURCE))
                .extracting(Offender::packets)
                .containsExactly(2L);
        total.forgetOffenders();
        assertThat(total.offenders()).isEmpty();
    }

    @Test
    void aListenerAfterTheCountersCostsThemNoClue() {
        List<Discard> heard = new ArrayList<>();
        blue.andThen(heard::add).discard(Discard.TOO_BIG, 1, Field.SIZE.of(1510), "", 0, PEER);
        assertThat(heard).containsExactly(Discard.TOO_BIG);
        assertThat(values(blue.offenders())).containsExactly(1510L);
    }

    @Test
    void whateverCameBeforeTheLatestIsFirstAndNoneIsListedTwice() {
        SplittableRandom random = new SplittableRandom(1);
        for (int step = 0; step < 2000; step++) {
            Discard reason = Discard.values()[random.nextInt(4)];
            int label = random.nextInt(5);
            now += random.nextInt(2);
            label(blue, reason, PEER + random.nextInt(3), label);
            List<Offender> offenders = blue.offenders();
            assertThat(List.of(
                            offenders.getFirst().reason(), offenders.getFirst().value()))
                    .isEqualTo(List.of(reason, (long) label));
            assertThat(offenders.stream().map(one -> List.of(one.reason(), one.value(), one.peer())))
                    .doesNotHaveDuplicates();
        }
    }

    @Test
    void aPseudowiresOffendersTakeUnderHalfAKilobyte() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        List<OffenderTable> tables = new ArrayList<>(1000);
        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < 1000; i++) {
            tables.add(new OffenderTable(false));
        }
        assertThat((threads.getCurrentThreadAllocatedBytes() - before) / tables.size())
                .isLessThan(512);
    }
}
