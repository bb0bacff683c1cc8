package io.vccvd.dataplane.ldp;

/** A fault in what a neighbour sent, with the status that tells it so. */
final class LdpException extends Exception {
    private static final long serialVersionUID = 1;

    private final Status status;

    LdpException(Status status) {
        super(Status.describe(status.code()), null, false, false);
        this.status = status;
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
