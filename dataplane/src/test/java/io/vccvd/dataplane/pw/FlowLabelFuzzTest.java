package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.dataplane.time.VirtualTime;
import java.util.HexFormat;
import java.util.OptionalInt;
import java.util.stream.Stream;

/** Stacks that have flow labels, and customers' frames from which tags and flows are read. */
class FlowLabelFuzzTest extends FuzzTarget {
    private static final int OUTER_TAG_ALONE = 1;
    private static final int FROM_CUSTOMER = 1;
    private static final String MACS = "020000000002 020000000001";
    private static final String V4 = "0800 4500001c 00004000 40110000 c0000201 c0000202 c0000035 00080000";
    private static final String V6 = "86dd 60000000 00081140" + "20".repeat(32) + "c0000035 00080000";

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                Script.of(0, Step.hex(FROM_CUSTOMER, MACS + "88a80064 8100000a" + V4)),
                Script.of(OUTER_TAG_ALONE, Step.hex(FROM_CUSTOMER, MACS + "88a80064 8100000a" + V6)),
                Script.of(OUTER_TAG_ALONE, Step.hex(0, "003e90ff 12345101 00000000" + MACS + "8100000a" + V4)),
                Script.of(0, Step.hex(0, "000010ff 003e90ff 12345101 10000021" + MplsFuzzTest.ECHO)),
                Script.of(0, Step.hex(0, "003e9101 10000027 001e0800 096a0004 00000006")));
    }

    @Override
    protected boolean play(Script script) {
        TestEdge pe = new TestEdge(new VirtualTime(1), "192.0.2.1", "192.0.2.2");
        boolean alone = script.has(OUTER_TAG_ALONE);
        pe.configure(TestEdge.blue(false, 3, 0x03)
                .statusRefresh(30)
                .circuit(new CircuitConfig("ac", false, alone ? OptionalInt.empty() : OptionalInt.of(10)))
                .outerVlan(100)
                .loadBalancing(new LoadBalancing(new FlowLabel(true, true), LoadBalancing.SourcePort.AUTO, true)));
        String tags = alone ? "88a8.064" : "88a8.0648100.00a";
        boolean accepted = false;
        for (Step step : script.steps()) {
            String hex = HexFormat.of().formatHex(step.bytes());
            long before =
                    pe.discards().stream().mapToLong(pe.edge.totals()::get).sum();
            pe.sent.clear();
            pe.toCustomer.clear();
            if (step.has(FROM_CUSTOMER)) {
                pe.fromCustomer(hex);
            } else {
                pe.receive(step.bytes());
            }
            accepted = pe.discards().stream().mapToLong(pe.edge.totals()::get).sum() == before;
            if (step.has(FROM_CUSTOMER) && accepted) {
                assertThat(hex).matches(".{24}" + tags + ".*");
                assertThat(pe.lastSent())
                        .matches("003ea0ff(?!0000).....10100000000" + hex.substring(0, 24)
                                + hex.substring(24 + tags.length()));
            }
            if (!pe.toCustomer.isEmpty()) {
                assertThat(hex).matches(".*003e9[02468ace]..(?!0000).....[13579bdf]..0.*");
                assertThat(pe.toCustomer.getFirst()).matches(".{24}" + tags + ".*");
            }
        }
        return accepted;
    }
}
