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
        SENT
    }
}
