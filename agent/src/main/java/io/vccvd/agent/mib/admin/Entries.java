package io.vccvd.agent.mib.admin;

import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.smi.OID;

/** Where in {@code /system/snmp} the rows of one table are kept. */
interface Entries {
    /**
     * The list entry behind a row.
     *
     * @param owner who may change it by SET
     */
    record Entry(OID index, DataPath path, Container value, Optional<CredentialName> owner) {
        Entry with(Container next) {
            return new Entry(index, path, next, owner);
        }
    }

    Stream<Entry> in(TargetEntries all);

    /** An entry with nothing but its key and its owner. It throws SnmpError if the maker cannot have this index. */
    Entry create(OID index, TargetEntries all, CredentialName maker);

    /** Adds an entry to {@code /system/snmp}, or replaces it. */
    Container put(Container snmp, Entry entry);

    Container remove(Container snmp, Entry entry);
}
