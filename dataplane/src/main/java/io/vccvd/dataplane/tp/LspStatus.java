package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.DownReason;
import java.util.Optional;

/**
 * A consistent snapshot of an LSP. Times are those of the engine's clock.
 *
 * @param downReason empty while it is up
 * @param changedAt when it last went up or down
 * @param unexpectedSource present while there is a mis-connectivity defect: what gave it away
 */
public record LspStatus(
        LspConfig config,
        LspConfig.Role role,
        Optional<DownReason> downReason,
        long createdAt,
        long changedAt,
        Optional<BfdStatus> bfd,
        BfdHistory bfdHistory,
        Optional<String> unexpectedSource) {
    public boolean isUp() {
        return downReason.isEmpty();
    }

    public boolean isEnd() {
        return role != LspConfig.Role.TRANSIT;
    }

    /** From this end to the other or, in transit, from A to Z. */
    public LspId outbound() {
        return role == LspConfig.Role.Z_END ? config.id().reversed() : config.id();
    }
}
