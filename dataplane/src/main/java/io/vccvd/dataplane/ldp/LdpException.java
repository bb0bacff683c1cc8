package io.vccvd.dataplane.ldp;

import java.util.List;

/** A fault in what a neighbour sent, with the status that tells it so. */
final class LdpException extends Exception {
    private static final long serialVersionUID = 1;

    private final Status status;
    private final transient List<Tlv> culprits;

    LdpException(Status status) {
        this(status, List.of());
    }

    LdpException(Status status, List<Tlv> culprits) {
        super(Status.describe(status.code()), null, false, false);
        this.status = status;
        this.culprits = culprits;
    }

    /** The TLVs that are at fault, to be returned to the neighbour (RFC 5561 §8). */
    List<Tlv> culprits() {
        return culprits;
    }

    Status status() {
        return status;
    }

    static void check(boolean condition, Status otherwise) throws LdpException {
        if (!condition) {
            throw new LdpException(otherwise);
        }
    }
}
