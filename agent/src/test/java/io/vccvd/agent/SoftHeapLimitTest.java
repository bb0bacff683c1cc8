package io.vccvd.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class SoftHeapLimitTest {
    private static final String OPTION = "SoftMaxHeapSize";
    private static final long WHOLE_HEAP = Runtime.getRuntime().maxMemory();

    private final HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);

    @Test
    void theLimitFollowsTheConfigurationAndWhatSurvivesUntilTheOperatorSetsOne() {
        assumeThat(WHOLE_HEAP).isGreaterThan(256 << 20);
        SoftHeapLimit limit = new SoftHeapLimit(Runnable::run);
        limit.follow(0);
        assertThat(present()).isEqualTo(192 << 20);
        limit.follow(120 << 20);
        assertThat(present()).isEqualTo(248 << 20);
        limit.survived(128 << 20);
        assertThat(present()).isEqualTo(256 << 20);
        limit.survived(64 << 20);
        assertThat(present()).isEqualTo(248 << 20);
        limit.follow(WHOLE_HEAP);
        assertThat(present()).isEqualTo(WHOLE_HEAP);

        options.setVMOption(OPTION, String.valueOf(WHOLE_HEAP - 1024));
        limit.follow(0);
        assertThat(present()).isEqualTo(WHOLE_HEAP - 1024);
    }

    private long present() {
        return Long.parseLong(options.getVMOption(OPTION).getValue());
    }
}
