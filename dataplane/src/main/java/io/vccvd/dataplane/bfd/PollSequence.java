package io.vccvd.dataplane.bfd;

/**
 * The local intervals of a session, and the Poll Sequence that changes them (RFC 5880 §6.5, §6.8.3).
 *
 * <p>Each interval has three values: the one wanted, the one advertised in packets, and the one in force. While the
 * session is Up, a change that would be unsafe until the peer knows of it comes into force only with the Final.
 */
final class PollSequence {
    private enum Phase {
        IDLE,
        POLLING,
        /** Final has come. Another Poll waits for a packet without it, so that a late Final cannot end that one. */
        SETTLING
    }

    private Phase phase = Phase.IDLE;
    private long wantedTx;
    private long wantedRx;
    private long advertisedTx;
    private long advertisedRx;
    private long activeTx;
    private long activeRx;

    PollSequence(long tx, long rx) {
        force(tx, rx);
        phase = Phase.IDLE;
    }

    /** Changes the intervals at once: the session is not Up, or has only now come Up. */
    void force(long tx, long rx) {
        if (tx != advertisedTx || rx != advertisedRx) {
            phase = Phase.POLLING;
        }
        wantedTx = advertisedTx = activeTx = tx;
        wantedRx = advertisedRx = activeRx = rx;
    }

    /** Changes the intervals of a session that is Up, after any sequence in progress. */
    void negotiate(long tx, long rx) {
        wantedTx = tx;
        wantedRx = rx;
        if (phase == Phase.IDLE) {
            startIfWanted();
        }
    }

    /** Notes a packet from the peer, and says whether the sequence moved on. */
    boolean received(boolean isFinal) {
        if (phase == Phase.POLLING && isFinal) {
            phase = Phase.SETTLING;
            activeTx = advertisedTx;
            activeRx = advertisedRx;
            return true;
        }
        if (phase == Phase.SETTLING && !isFinal) {
            phase = Phase.IDLE;
            startIfWanted();
            return true;
        }
        return false;
    }

    private void startIfWanted() {
        if (wantedTx != advertisedTx || wantedRx != advertisedRx) {
            phase = Phase.POLLING;
            advertisedTx = wantedTx;
            advertisedRx = wantedRx;
            activeTx = Math.min(activeTx, wantedTx);
            activeRx = Math.max(activeRx, wantedRx);
        }
    }

    /** Starts a sequence that changes nothing, to be sure that a packet arrives. */
    void poll() {
        phase = Phase.POLLING;
    }

    boolean polling() {
        return phase == Phase.POLLING;
    }

    long advertisedTx() {
        return advertisedTx;
    }

    long advertisedRx() {
        return advertisedRx;
    }

    long activeTx() {
        return activeTx;
    }

    long activeRx() {
        return activeRx;
    }
}
