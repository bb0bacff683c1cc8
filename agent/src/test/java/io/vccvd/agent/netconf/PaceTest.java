package io.vccvd.agent.netconf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PaceTest {
    private static final int NEVER = 1000;

    private final Pace pace = new Pace(0);
    private int seconds;
    private boolean stalled;

    private void waitASecond(boolean large, boolean local) {
        stalled = pace.hasStalled(Duration.ofSeconds(++seconds).toNanos(), large, local);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            # writing, large, local, bytes a second, dropped after
            true,  false, false, 0,     30
            true,  false, true,  0,     1000
            true,  true,  true,  0,     30
            true,  true,  false, 8192,  59
            true,  true,  false, 16384, 1000
            false, false, false, 0,     1000
            false, true,  false, 1,     31
            false, true,  true,  16384, 1000
            """)
    void aClientMustKeepUpWhileItCostsSomething(boolean writing, boolean large, boolean local, int rate, int expected)
            throws IOException {
        InputStream in = pace.watch(new InputStream() {
            @Override
            public int read() {
                throw new UnsupportedOperationException();
            }

            @Override
            public int read(byte[] buffer, int offset, int length) {
                waitASecond(large, local);
                return length;
            }
        });
        OutputStream out = pace.watch(new OutputStream() {
            @Override
            public void write(int one) {}

            @Override
            public void write(byte[] buffer, int offset, int length) {
                waitASecond(large, local);
            }
        });
        while (!stalled && seconds < NEVER) {
            if (writing) {
                out.write(new byte[rate]);
            } else {
                assertThat(in.read(new byte[rate])).isEqualTo(rate);
            }
        }
        assertThat(seconds).isEqualTo(expected);
    }
}
