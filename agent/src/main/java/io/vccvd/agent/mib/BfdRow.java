package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedPseudowire;
import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.PseudowireStatus;
import java.util.Optional;

/** A row of the BFD tables: a pseudowire that runs BFD, as it was at one moment. */
record BfdRow(ManagedPseudowire pseudowire, PseudowireStatus status, BfdStatus bfd) {
    static Optional<BfdRow> of(ManagedPseudowire pseudowire) {
        PseudowireStatus status = pseudowire.status();
        return status.bfd().map(bfd -> new BfdRow(pseudowire, status, bfd));
    }

    BfdParameters parameters() {
        return status.config().bfd();
    }

    BfdHistory history() {
        return status.bfdHistory();
    }

    boolean inUdp() {
        return status.bfdSourcePort() != 0;
    }
}
