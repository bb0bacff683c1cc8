package io.vccvd.dataplane.measure;

import java.util.Optional;

/** What one end of a pseudowire or an LSP measures all the time, and has answered. Any thread may read it. */
public interface Measurements {
    /** The name of the pseudowire or the LSP. */
    String name();

    boolean isLsp();

    /** Empty unless delay is measured all the time. */
    Optional<DelayStatus> delay();

    /** Empty unless loss is measured all the time. */
    Optional<LossStatus> loss();

    /** How many of the peer's queries it has answered. */
    long answered();
}
