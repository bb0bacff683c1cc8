package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.Egress;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides what the forwarding table holds for an LSP: an entry for the in-label of each side that has one. */
final class LspEntries {
    private LspEntries() {}

    /**
     * The entries for an LSP's sides.
     *
     * @param link the one that the tunnels which ride the LSP send through
     * @param misconnected whether there is a mis-connectivity defect, which stops all but OAM (RFC 6428 §3.7.3)
     */
    static List<Entry> of(List<Side> sides, Egress link, boolean misconnected, FrameCounters counters) {
        return sides.stream()
                .filter(Side::receives)
                .<Entry>map(side -> new Entry.LspLabel(
                        side.leg().inLabel().getAsInt(),
                        side.tunnel().psn(),
                        side.isEnd(),
                        side.isEnd() ? atEnd(link, misconnected) : inTransit(side.onward()),
                        counters,
                        side))
                .toList();
    }

    private static Action.OnLsp atEnd(Egress link, boolean misconnected) {
        return misconnected ? new Action.Drop(Discard.MIS_CONNECTIVITY) : new Action.Pop(link);
    }

    private static Action.OnLsp inTransit(@Nullable Side onward) {
        if (onward == null) {
            return new Action.Drop(Discard.LSP_INCOMPLETE);
        }
        return onward.isUsable()
                ? new Action.Swap(onward.tunnel().psn(), onward.leg().outLabel().getAsInt())
                : new Action.Drop(onward.obstacle());
    }
}
