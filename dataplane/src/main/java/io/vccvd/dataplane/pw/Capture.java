package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.vccv.channel.OamTap;
import java.time.Duration;

/**
 * A bounded record of one pseudowire's OAM, as Ethernet frames. What lies outside the labels or the L2TP header is made
 * up from the tunnel's settings, since the kernel writes and reads the real thing.
 */
public final class Capture {
    /** What is kept of each packet. */
    public static final int SNAP_LENGTH = OamTap.SNAP_LENGTH;

    /**
     * One packet.
     *
     * @param time on the engine's clock
     * @param length of the whole frame, of which {@code hex} may hold only the start
     */
    public record Packet(long time, boolean outgoing, int length, String hex) {}

    /** It is called on the engine's thread, which it must not block. */
    public interface Listener {
        void captured(Packet packet);

        void ended();
    }

    private Capture() {}

    /** Starts a capture, and returns what stops it. */
    static Runnable start(OamTap tap, int count, Duration duration, Listener listener) {
        return tap.start(count, duration, new OamTap.Listener() {
            @Override
            public void captured(long time, boolean outgoing, int length, String hex) {
                listener.captured(new Packet(time, outgoing, length, hex));
            }

            @Override
            public void ended() {
                listener.ended();
            }
        });
    }
}
