package io.vccvd.dataplane.bfd;

/**
 * What can change without disturbing a session.
 *
 * @param desiredMinTx in microseconds
 * @param requiredMinRx in microseconds
 */
public record BfdParameters(long desiredMinTx, long requiredMinRx, int multiplier, boolean adminDown) {
    /** The fastest of the common intervals of RFC 7419. */
    public static final long MIN_INTERVAL = 3_300;

    public static final long MAX_INTERVAL = 0xFFFF_FFFFL;
    public static final BfdParameters DEFAULT = new BfdParameters(1_000_000, 1_000_000, 3, false);

    public BfdParameters {
        if (Math.min(desiredMinTx, requiredMinRx) < MIN_INTERVAL
                || Math.max(desiredMinTx, requiredMinRx) > MAX_INTERVAL) {
            throw new IllegalArgumentException("a BFD interval is 3300 to 4294967295 microseconds");
        }
        if (multiplier < 1 || multiplier > 255) {
            throw new IllegalArgumentException("a BFD multiplier is 1 to 255");
        }
    }

    public BfdParameters withAdminDown(boolean down) {
        return new BfdParameters(desiredMinTx, requiredMinRx, multiplier, down);
    }
}
