package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Circuits that an 802.1ad tag chooses. A VLAN ID of 0 stands for no tag. */
class OuterVlanTest {
    private static final String MACS = "020000000002020000000001";
    private static final String BODY = "88b5" + "ab".repeat(46);

    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");

    private static PseudowireConfig.Builder on(PseudowireConfig.Builder config, int outer, int inner) {
        config.circuit(new CircuitConfig("ac", false, inner == 0 ? OptionalInt.empty() : OptionalInt.of(inner)));
        return outer == 0 ? config : config.outerVlan(outer);
    }

    private Pseudowire add(int label, int outer, int inner) {
        Pseudowire another = new Pseudowire(pe.edge);
        another.configure(
                on(PseudowireConfig.builder("p" + label, "t", label, new Setup.StaticMpls(label, label)), outer, inner)
                        .build(),
                pe.pseudowire.tunnel(),
                pe.circuit);
        return another;
    }

    /** The label with which a frame leaves, or 0. */
    private int labelFor(String tags) {
        pe.sent.clear();
        pe.fromCustomer(MACS + tags + BODY);
        return pe.sent.isEmpty() ? 0 : Integer.parseInt(pe.lastSent().substring(0, 5), 16);
    }

    /** RFC 4448 §4.4.1. */
    @ParameterizedTest
    @CsvSource({
        "5, 0, 88a8b064, '', 88a80064",
        "5, 0, 88a8b0648100600a, 8100600a, 88a800648100600a",
        "5, 10, 88a8b0648100600a, '', 88a800648100000a",
        "5, 10, 88a8b0648100600a81002007, 81002007, 88a800648100000a81002007",
        "4, 0, 88a8b064, 8100b064, 88a8b064",
        "4, 0, 88a8b0648100600a, 8100b0648100600a, 88a8b0648100600a",
        "4, 10, 88a8b0648100600a, 8100600a, 88a860648100600a"
    })
    void aRawPseudowireCarriesNoTagOfTheCircuitAndATaggedOneCarriesTheLast(
            int type, int inner, String in, String carried, String out) {
        pe.configure(on(TestEdge.blue(false, 0, 0).pwType(type), 100, inner));
        pe.fromCustomer(MACS + in + BODY);
        assertThat(pe.lastSent()).isEqualTo("003ea1ff00000000" + MACS + carried + BODY);
        pe.receive("003e91ff00000000" + MACS + carried + BODY);
        assertThat(pe.toCustomer).containsExactly(MACS + out + BODY);
    }

    @Test
    void eachFrameGoesToTheCircuitThatMatchesMostOfItsTags() {
        pe.configure(on(TestEdge.blue(false, 0, 0), 0, 1));
        add(100, 1, 0);
        add(101, 1, 1);
        add(202, 2, 2);
        SplittableRandom random = new SplittableRandom(4448);
        for (int round = 0; round < 500; round++) {
            boolean service = random.nextBoolean();
            boolean customer = random.nextBoolean();
            int first = random.nextInt(4);
            int second = random.nextInt(4);
            String tags = "%s%x%03x%s%x%03x"
                    .formatted(
                            service ? "88a8" : "8100",
                            random.nextInt(16),
                            first,
                            customer ? "8100" : "88a8",
                            random.nextInt(16),
                            second);
            int expected = 0;
            if (first == 1) {
                expected = !service ? 1002 : customer && second == 1 ? 101 : 100;
            } else if (first == 2 && service && customer && second == 2) {
                expected = 202;
            }
            assertThat(labelFor(tags)).as(tags).isEqualTo(expected);
        }
        assertThat(labelFor("")).isZero();
    }

    @Test
    void aCustomerCannotReachAnotherServiceByItsOwnTag() {
        pe.configure(on(TestEdge.blue(false, 0, 0), 100, 0));
        Pseudowire specific = add(2000, 100, 10);
        pe.receive("003e91ff00000000" + MACS + "8100000a" + BODY);
        pe.receive("003e91ff00000000" + MACS + "8100000b" + BODY);
        assertThat(pe.toCustomer).containsExactly(MACS + "88a800648100000b" + BODY);
        assertThat(pe.edge.totals().offenders(Discard.NOT_FORWARDING))
                .extracting(Offender::field, Offender::value)
                .containsExactly(tuple(Offender.Field.TWO_VLAN_IDS, 100 * 4096 + 10L));
        specific.delete();
        pe.receive("003e91ff00000000" + MACS + "8100000a" + BODY);
        assertThat(pe.toCustomer).hasSize(2);
    }

    @Test
    void anOffenderHasBothTagsWhereBothMatter() {
        pe.configure(on(TestEdge.blue(false, 0, 0), 100, 10));
        labelFor("88a800648100000b");
        labelFor("88a80064");
        pe.configure(on(TestEdge.blue(false, 0, 0), 100, 0));
        labelFor("88a800c88100000b");
        assertThat(pe.edge.totals().offenders(Discard.UNKNOWN_VLAN))
                .extracting(Offender::field, Offender::value)
                .containsExactlyInAnyOrder(
                        tuple(Offender.Field.TWO_VLAN_IDS, 100 * 4096 + 11L),
                        tuple(Offender.Field.SERVICE_VLAN_ID, 100L),
                        tuple(Offender.Field.SERVICE_VLAN_ID, 200L));
    }

    @Test
    void theTagsChangeInPlace() {
        pe.configure(on(TestEdge.blue(false, 1, 0x10), 100, 10));
        var session = pe.pseudowire.status().bfd();
        pe.configure(on(TestEdge.blue(false, 1, 0x10), 200, 10));
        assertThat(labelFor("88a800648100000a")).isZero();
        assertThat(labelFor("88a800c88100000a")).isEqualTo(1002);
        assertThat(pe.pseudowire.status().bfd()).isPresent().isEqualTo(session);
    }

    @Test
    void theTagsDoNotCountTowardTheMtu() {
        pe.configure(on(TestEdge.blue(false, 0, 0).mtu(64), 100, 10));
        pe.fromCustomer(MACS + "88a800648100000a88b5" + "ab".repeat(64));
        pe.fromCustomer(MACS + "88a800648100000a88b5" + "ab".repeat(65));
        assertThat(pe.sent).hasSize(1);
        assertThat(pe.discards()).containsExactly(Discard.TOO_BIG);
    }
}
