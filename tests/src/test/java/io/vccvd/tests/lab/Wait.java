package io.vccvd.tests.lab;

import java.time.Duration;
import java.util.concurrent.Callable;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;
import org.awaitility.core.ThrowingRunnable;

/** Waits on conditions. The limit is generous, since it is reached only when a test fails. */
public final class Wait {
    public static final Duration LIMIT = Duration.ofSeconds(60);

    private Wait() {}

    public static void eventually(ThrowingRunnable assertion) {
        patiently().untilAsserted(assertion);
    }

    public static void until(String what, Callable<Boolean> condition) {
        patiently().alias(what).until(condition);
    }

    private static ConditionFactory patiently() {
        return Awaitility.await()
                .atMost(LIMIT)
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(50))
                .pollInSameThread()
                .dontCatchUncaughtExceptions();
    }
}
