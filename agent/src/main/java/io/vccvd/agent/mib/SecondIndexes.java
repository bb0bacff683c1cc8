package io.vccvd.agent.mib;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.pw.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.snmp4j.smi.OID;

/** Makes each {@link SecondIndex}, and tells them all which pseudowires have changed. */
final class SecondIndexes implements Pseudowires.Listener, EventRoute.Listener {
    private final Pseudowires pseudowires;
    private final List<SecondIndex> all = new ArrayList<>();

    SecondIndexes(Pseudowires pseudowires) {
        this.pseudowires = pseudowires;
    }

    /** The pseudowires that have an index by this rule, in its order. */
    synchronized Rows<ManagedPseudowire> by(Function<ManagedPseudowire, Optional<OID>> indexOf) {
        SecondIndex index = new SecondIndex(indexOf);
        all.add(index);
        return index;
    }

    /** A pseudowire that is set up again without an edit may have another index too. */
    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged) {
            configured(pseudowire);
        }
    }

    /** An event can come after the deletion, and must not bring the row back. */
    @Override
    public synchronized void configured(ManagedPseudowire pseudowire) {
        if (pseudowire.equals(pseudowires.byIndex().get(pseudowire.index()))) {
            all.forEach(index -> index.changed(pseudowire));
        }
    }

    /** No index holds the name. */
    @Override
    public void renamed(ManagedPseudowire pseudowire, String oldName) {}

    @Override
    public synchronized void deleted(ManagedPseudowire pseudowire) {
        all.forEach(index -> index.deleted(pseudowire));
    }
}
