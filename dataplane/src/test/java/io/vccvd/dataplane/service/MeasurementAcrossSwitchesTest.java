package io.vccvd.dataplane.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Results;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.service.TestChain.Kind;
import io.vccvd.dataplane.vccv.Capabilities;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** RFC 6374 runs between the terminating PEs of a multi-segment pseudowire. */
class MeasurementAcrossSwitchesTest {
    @ParameterizedTest
    @CsvSource({"1, false", "1, true", "4, false", "4, true"})
    void lossOnTheMiddleSegmentIsSeenFromTheEnd(int ccMask, boolean flowLabels) {
        LoadBalancing balancing =
                new LoadBalancing(new FlowLabel(flowLabels, flowLabels), LoadBalancing.SourcePort.AUTO, true);
        TestChain chain = new TestChain(Kind.LDP, Kind.LDP, Kind.LDP)
                .all(end -> end.capabilities(new Capabilities(ccMask, 0x02)));
        chain.first().config.loadBalancing(balancing);
        chain.last().config.loadBalancing(balancing).measurement(MeasurementConfig.RESPONDER);
        chain.start();
        Results results = new Results();
        chain.first().pseudowire.measure(Results.request(true, LossMode.DIRECT, 5), results);
        chain.run(50);

        assertThat(chain.carry(chain.first())).hasSize(1);
        assertThat(chain.carry(chain.last())).hasSize(1);
        chain.z(1).cut = true;
        assertThat(chain.carry(chain.first())).isEmpty();
        chain.z(1).cut = false;
        chain.run(1000);

        assertThat(results.totals()).containsExactly(2L, 1L, 1L, 0L);
        assertThat(results.delays).hasSize(5);
    }
}
