package io.vccvd.dataplane.ping;

import java.time.Duration;

/**
 * What became of one request.
 *
 * @param size of the IP packet that was sent
 * @param roundTrip zero unless there was a reply
 * @param returnCode of an LSP ping's reply (RFC 8029 §3.1); 0 for ICMP or without a reply
 */
public record Probe(long sequence, int size, Outcome outcome, Duration roundTrip, int returnCode) {
    /** The fates of a request. */
    public enum Outcome {
        /** The far end of this very pseudowire answered. */
        SUCCESS,
        /** There was a reply, and its return code tells of a fault. */
        ERROR,
        TIMEOUT,
        /** It was sent, and asked for no reply. */
        SENT,
        /** The reply came on another pseudowire. */
        CROSS_CONNECTED,
        /** It was too big for the link, and never left this node. */
        TOO_BIG,
        /** It never left this node, for another reason than its size. */
        NOT_SENT,
        /** It asked for a reply in band and got one over plain IP, which proves only one direction. */
        ANSWERED_OUT_OF_BAND;

        /** Whether there was a reply. */
        public boolean replied() {
            return this == SUCCESS || this == ERROR || this == CROSS_CONNECTED || this == ANSWERED_OUT_OF_BAND;
        }
    }
}
