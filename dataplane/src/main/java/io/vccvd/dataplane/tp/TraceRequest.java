package io.vccvd.dataplane.tp;

import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;

/**
 * How to trace an LSP.
 *
 * @param method empty for one pass where the node takes part in route verification, and otherwise echo
 * @param operation for one pass
 * @param target a node on the LSP; empty for its far end
 * @param timeout for each reply
 */
public record TraceRequest(
        Optional<Method> method,
        Operation operation,
        Encapsulation encapsulation,
        Optional<InetAddress> target,
        Duration timeout) {
    public static final TraceRequest DEFAULT = new TraceRequest(
            Optional.empty(), Operation.RECORD, Encapsulation.NON_IP, Optional.empty(), Duration.ofSeconds(1));

    /** The ways to learn a route. */
    public enum Method {
        /** One request of route verification that every hop relays. Without a reply, it goes on hop by hop. */
        ONE_PASS,
        /** A request of route verification for each hop in turn. */
        HOP_BY_HOP,
        /** An echo request for each hop in turn (RFC 6426 §4). */
        ECHO
    }

    /** What each hop does. The ordinal is the code on the wire. */
    public enum Operation {
        VERIFY,
        RECORD,
        /** Each hop also looks for its own record in the reply. */
        RECORD_AND_CHECK
    }
}
