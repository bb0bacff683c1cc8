package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.Selection;
import java.util.Optional;

/**
 * A consistent snapshot of a pseudowire. Times are those of the engine's clock, {@link System#nanoTime}.
 *
 * @param remote what the peer advertised; a static pseudowire assumes its own capabilities
 * @param downReason empty while the pseudowire is up
 * @param changedAt when it last went up or down
 * @param bfd empty unless a BFD type was selected
 * @param bfdSourcePort the inner source port of BFD in UDP, or 0
 */
public record PseudowireStatus(
        PseudowireConfig config,
        TunnelConfig tunnel,
        Capabilities remote,
        Selection selection,
        Optional<DownReason> downReason,
        long createdAt,
        long changedAt,
        Optional<BfdStatus> bfd,
        BfdHistory bfdHistory,
        int bfdSourcePort) {

    public boolean isUp() {
        return downReason.isEmpty();
    }

    public int inLabel() {
        return switch (config.setup()) {
            case Setup.StaticMpls labels -> labels.inLabel();
        };
    }

    public int outLabel() {
        return switch (config.setup()) {
            case Setup.StaticMpls labels -> labels.outLabel();
        };
    }
}
