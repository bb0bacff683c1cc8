package io.vccvd.agent.mib;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;

/** The pseudowires under another index than pwIndex, for a mapping table. It catches up with changes when it is read. */
final class SecondIndex implements Rows<ManagedPseudowire> {
    private final Function<ManagedPseudowire, Optional<OID>> indexOf;
    private final NavigableMap<OID, ManagedPseudowire> byOid = new TreeMap<>();
    private final Rows<ManagedPseudowire> rows = Rows.indexed(byOid);
    /** Pseudowires on two tunnels to one peer can have the same index. The row is that of the lowest pwIndex. */
    private final Map<OID, NavigableMap<Long, ManagedPseudowire>> holders = new HashMap<>();

    private final Map<ManagedPseudowire, OID> present = new HashMap<>();
    private final Set<ManagedPseudowire> changed = new LinkedHashSet<>();

    SecondIndex(Function<ManagedPseudowire, Optional<OID>> indexOf) {
        this.indexOf = indexOf;
    }

    /** An InetAddressType and an InetAddress, as they stand in an index. */
    static OID addressIndex(InetAddress address) {
        return new OID(new int[] {Smi.addressType(address).toInt()})
                .append(Smi.address(address).toSubIndex(false));
    }

    @Override
    public synchronized @Nullable ManagedPseudowire get(OID index) {
        catchUp();
        return rows.get(index);
    }

    @Override
    public synchronized @Nullable Row<ManagedPseudowire> after(OID index) {
        catchUp();
        return rows.after(index);
    }

    /** Notes that a pseudowire may have another index than before. */
    synchronized void changed(ManagedPseudowire pseudowire) {
        changed.add(pseudowire);
    }

    synchronized void deleted(ManagedPseudowire pseudowire) {
        changed.remove(pseudowire);
        forget(pseudowire);
    }

    private void catchUp() {
        if (!changed.isEmpty()) {
            for (ManagedPseudowire pseudowire : changed) {
                forget(pseudowire);
                indexOf.apply(pseudowire).ifPresent(oid -> {
                    present.put(pseudowire, oid);
                    holders.computeIfAbsent(oid, _ -> new TreeMap<>()).put(pseudowire.index(), pseudowire);
                    show(oid);
                });
            }
            changed.clear();
        }
    }

    private void forget(ManagedPseudowire pseudowire) {
        OID old = present.remove(pseudowire);
        if (old != null) {
            requireNonNull(holders.get(old)).remove(pseudowire.index());
            show(old);
        }
    }

    private void show(OID oid) {
        Map.Entry<Long, ManagedPseudowire> first =
                requireNonNull(holders.get(oid)).firstEntry();
        if (first == null) {
            holders.remove(oid);
            byOid.remove(oid);
        } else {
            byOid.put(oid, first.getValue());
        }
    }
}
