package io.vccvd.agent.mib.admin;

import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;

/** The subtrees of all filters. A filter that is made by SET comes with its first subtree, and goes with its last. */
final class FilterSubtrees implements Entries {
    private static final SchemaNode FILTER = Schema.get().node("system/snmp/filter");
    private static final SchemaNode SUBTREE = FILTER.child("subtree");

    @Override
    public Stream<Entry> in(TargetEntries all) {
        return all.list("filter").stream()
                .flatMap(filter -> filter.list("subtree").stream().map(subtree -> entry(filter, subtree)));
    }

    private static Entry entry(Container filter, Container subtree) {
        return new Entry(
                TargetEntries.indexOf(filter, new OID(subtree.text("oid"))),
                DataPath.entry(FILTER, filter.text("name")).child(SUBTREE, subtree.key()),
                subtree,
                CredentialName.ownerOf(filter));
    }

    @Override
    public Entry create(OID index, TargetEntries all, CredentialName maker) {
        if (index.size() == 0 || index.getUnsigned(0) >= index.size() - 1) {
            throw new SnmpError(PDU.noCreation);
        }
        int length = index.get(0);
        String oid = new OID(index.getValue(), 1 + length, index.size() - 1 - length).toDottedString();
        if (!NamedEntries.fits(SUBTREE.child("oid"), oid)) {
            throw new SnmpError(PDU.noCreation);
        }
        String name = NamedEntries.claim(new OID(index.getValue(), 1, length), "filter", all, maker);
        return entry(
                emptyFilter(name, maker),
                Container.builder(SUBTREE).set("oid", oid).build());
    }

    private static Container emptyFilter(String name, CredentialName owner) {
        return Container.builder(FILTER)
                .set("name", name)
                .child("owner", owner::writeTo)
                .build();
    }

    private static Container.Builder filterOf(Entry entry, Container snmp) {
        String name = entry.path().parent().key().getFirst();
        return snmp
                .list("filter")
                .get(name)
                .orElseGet(() -> emptyFilter(name, entry.owner().orElseThrow()))
                .toBuilder();
    }

    @Override
    public Container put(Container snmp, Entry entry) {
        Container filter = filterOf(entry, snmp)
                .list("subtree", all -> all.with(entry.value()))
                .build();
        return snmp.toBuilder().list("filter", all -> all.with(filter)).build();
    }

    @Override
    public Container remove(Container snmp, Entry entry) {
        Container filter = filterOf(entry, snmp)
                .list("subtree", all -> all.without(entry.value().key()))
                .build();
        return snmp.toBuilder()
                .list("filter", all -> filter.has("subtree") ? all.with(filter) : all.without(filter.key()))
                .build();
    }
}
