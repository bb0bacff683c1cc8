package io.vccvd.agent.netconf;

import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Finds a client that has stalled, or that moves a few bytes now and then to hide that it has. A client has some seconds
 * of patience: they run out while the agent waits for it, and the bytes that it moves earn them back.
 */
final class Pace {
    static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The bytes a second that keep a session alive, and those that do while it holds memory that others need. */
    static final int LEAST_RATE = 1 << 10;

    static final int LEAST_RATE_WHEN_LARGE = 16 << 10;

    /** A longer gap between two checks is the agent's own stall. */
    private static final double LONGEST_CHECK_SECONDS = 2;

    private final AtomicLong moved = new AtomicLong();
    private volatile boolean reading;
    private volatile boolean writing;

    /** Used only by the thread that checks. */
    private double secondsLeft = (double) PATIENCE.toSeconds();

    private long lastCheck;

    Pace(long now) {
        lastCheck = now;
    }

    InputStream watch(InputStream stream) {
        return new FilterInputStream(stream) {
            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                reading = true;
                int count = in.read(buffer, offset, length);
                reading = false;
                moved.addAndGet(Math.max(0, count));
                return count;
            }
        };
    }

    OutputStream watch(OutputStream stream) {
        return new FilterOutputStream(stream) {
            @Override
            public void write(byte[] buffer, int offset, int length) throws IOException {
                writing = true;
                out.write(buffer, offset, length);
                out.flush();
                writing = false;
                moved.addAndGet(length);
            }
        };
    }

    /**
     * Whether the client's patience has run out. It is to be asked about once a second.
     *
     * @param large whether the request under way holds memory that others need
     * @param local whether it is the command line, whose output may wait in a pager for as long as that costs nothing
     */
    boolean hasStalled(long now, boolean large, boolean local) {
        double elapsed = Math.min((now - lastCheck) / 1e9, LONGEST_CHECK_SECONDS);
        lastCheck = now;
        double earned = moved.getAndSet(0) / (double) (large ? LEAST_RATE_WHEN_LARGE : LEAST_RATE);
        if (large || (writing && !local)) {
            secondsLeft =
                    Math.min(secondsLeft + earned, (double) PATIENCE.toSeconds()) - (reading || writing ? elapsed : 0);
        } else {
            secondsLeft = (double) PATIENCE.toSeconds();
        }
        return secondsLeft <= 0;
    }
}
