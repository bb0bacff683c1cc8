package io.vccvd.dataplane.service;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.time.Scheduler;
import java.util.ArrayList;
import java.util.List;

/** Joins two pseudowires as the segments of one (RFC 6073). The rules are in {@link SwitchedSegment}. */
@Internal
public final class PseudowireSwitch implements Service<SwitchConfig> {
    private final Scheduler scheduler;
    private List<SwitchedSegment> segments = List.of();

    /** Those that the change under way takes away. They carry nothing meanwhile. */
    private final List<SwitchedSegment> leaving = new ArrayList<>(0);

    public PseudowireSwitch(ProviderEdge edge) {
        scheduler = edge.scheduler();
    }

    @Override
    public void configure(SwitchConfig config, List<Pseudowire> pseudowires) {
        List<SwitchedSegment> next = pseudowires.stream().map(this::segmentOf).toList();
        for (SwitchedSegment old : segments) {
            if (!next.contains(old)) {
                leaving.add(old);
                old.joinTo(null);
            }
        }
        segments = next;
        next.getFirst().joinTo(next.getLast());
        next.getLast().joinTo(next.getFirst());
    }

    private SwitchedSegment segmentOf(Pseudowire pseudowire) {
        for (SwitchedSegment present : segments) {
            if (present.equals(pseudowire.role())) {
                return present;
            }
        }
        SwitchedSegment segment = new SwitchedSegment(pseudowire, scheduler);
        boolean wasSegment = pseudowire.role().isSegment();
        pseudowire.assume(segment);
        if (wasSegment) {
            // Its peer holds the parameters of another far end.
            pseudowire.reset();
        }
        return segment;
    }

    @Override
    public void finishChange() {
        leaving.forEach(SwitchedSegment::leave);
        leaving.clear();
        segments.forEach(SwitchedSegment::follow);
    }

    @Override
    public void delete() {
        leaving.addAll(segments);
        segments = List.of();
        leaving.forEach(segment -> segment.joinTo(null));
        finishChange();
    }
}
