package io.vccvd.dataplane.measure;

/**
 * Tells lost packets from late ones, in one direction. The deficit is what has been sent less what has been received. A
 * packet that a message overtook raises it for one response only, while a lost one raises it for good (RFC 6374 §4.2.10).
 */
final class Deficit {
    /** After this many intervals in which the deficit never fell, the channel is taken to keep order again. */
    private static final int MEMORY = 30;

    private long present;

    /** The part of the deficit that has been reported, or that never was a loss. */
    private long settled;

    /** Twice the furthest that the deficit has lately fallen in one interval. So much of it may be reordering at any time. */
    private long disorder;

    private int orderlyIntervals;

    /** For how many intervals nothing has been sent or received, and for how many a packet may yet be on its way. */
    private int idleIntervals;

    private int patience;

    /** Takes the next interval's counts, and returns how many packets it confirms as lost before it began. */
    long advance(long sent, long received) {
        long before = present;
        present += sent - received;
        if (sent == 0 && received == 0) {
            if (idleIntervals < MEMORY && ++idleIntervals <= patience) {
                return 0;
            }
            // Nothing is on its way, so the deficit is exact.
            long lost = Math.max(0, present - settled);
            settled = present;
            return lost;
        }
        if (present < before) {
            disorder = Math.max(disorder, 2 * (before - present));
            patience = Math.max(patience, 2 * idleIntervals);
            orderlyIntervals = 0;
        } else if (disorder > 0 && ++orderlyIntervals == MEMORY) {
            // Duplicates must not make up for losses for ever.
            disorder = 0;
            patience = 0;
            settled = Math.min(settled, before);
        }
        idleIntervals = 0;
        long lost = Math.max(0, Math.min(before, present) - disorder - settled);
        settled += lost;
        return lost;
    }

    /** Whether some packets are missing that the next interval may confirm as lost. */
    boolean isInDoubt() {
        return present > settled;
    }
}
