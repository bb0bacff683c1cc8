package io.vccvd.agent.mib;

import io.vccvd.agent.managed.EventPump;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.ManagedPseudowire;
import io.vccvd.agent.managed.Pseudowires;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.dataplane.pw.Event;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.snmp4j.smi.OID;

/** The pseudowires under another index than pwIndex, for a mapping table. It follows every change. */
final class SecondIndex implements Pseudowires.Listener, EventPump.Listener {
    private final Function<ManagedPseudowire, Optional<OID>> indexOf;
    private final ConcurrentNavigableMap<OID, ManagedPseudowire> rows = new ConcurrentSkipListMap<>();
    private final Map<ManagedPseudowire, OID> present = new HashMap<>();
    private final Pseudowires pseudowires;

    private SecondIndex(Pseudowires pseudowires, Function<ManagedPseudowire, Optional<OID>> indexOf) {
        this.pseudowires = pseudowires;
        this.indexOf = indexOf;
    }

    static Rows<ManagedPseudowire> by(ManagedObjects objects, Function<ManagedPseudowire, Optional<OID>> indexOf) {
        SecondIndex index = new SecondIndex(objects.pseudowires(), indexOf);
        objects.pseudowires().addListener(index);
        objects.events().addListener(index);
        return Rows.indexed(index.rows);
    }

    /** An InetAddressType and an InetAddress, as they stand in an index. */
    static OID addressIndex(InetAddress address) {
        return new OID(new int[] {Smi.addressType(address).toInt()})
                .append(Smi.address(address).toSubIndex(false));
    }

    @Override
    public synchronized void configured(ManagedPseudowire pseudowire) {
        Optional<OID> index = indexOf.apply(pseudowire);
        if (!index.equals(Optional.ofNullable(present.get(pseudowire)))) {
            deleted(pseudowire);
            index.ifPresent(oid -> {
                present.put(pseudowire, oid);
                rows.put(oid, pseudowire);
            });
        }
    }

    /** A pseudowire that is set up again without an edit may have another index too. */
    @Override
    public synchronized void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.StatusChanged
                && pseudowire.equals(pseudowires.byIndex().get(pseudowire.index()))) {
            configured(pseudowire);
        }
    }

    @Override
    public synchronized void deleted(ManagedPseudowire pseudowire) {
        OID old = present.remove(pseudowire);
        if (old != null) {
            rows.remove(old, pseudowire);
        }
    }
}
