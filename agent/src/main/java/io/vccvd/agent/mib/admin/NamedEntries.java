package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.targets.CredentialName.ownerOf;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/**
 * A list whose entries are rows under their IMPLIED names.
 *
 * @param namesFrom the list that has the names. It is another than {@code list} if each row adds to that list's row.
 */
record NamedEntries(String list, String namesFrom) implements Entries {
    NamedEntries(String list) {
        this(list, list);
    }

    @Override
    public Stream<Entry> in(TargetEntries all) {
        return all.list(list).stream().map(value -> entry(value, all));
    }

    private Entry entry(Container value, TargetEntries all) {
        String name = value.text("name");
        return new Entry(
                Index.implied(all.shownName(list, name)), DataPath.entry(value.schema(), name), value, ownerOf(value));
    }

    @Override
    public Entry create(OID index, TargetEntries all, CredentialName maker) {
        if (list.equals("parameters")) {
            // A filter profile belongs to the parameters of its name, so the two must have one owner.
            claim(index, "filter-profile", all, maker);
        }
        return entry(
                Container.builder(Schema.get().node("system/snmp/" + list))
                        .set("name", claim(index, namesFrom, all, maker))
                        .child("owner", maker::writeTo)
                        .build(),
                all);
    }

    @Override
    public Container put(Container snmp, Entry entry) {
        return snmp.toBuilder().list(list, all -> all.with(entry.value())).build();
    }

    @Override
    public Container remove(Container snmp, Entry entry) {
        return snmp.toBuilder()
                .list(list, all -> all.without(entry.value().key()))
                .build();
    }

    /** The name that some octets of an index stand for, unless the entry of that name is somebody else's. */
    static String claim(OID octets, String list, TargetEntries all, CredentialName maker) {
        String name = Index.impliedText(octets)
                .flatMap(text -> fullName(text, list, all))
                .orElseThrow(() -> new SnmpError(PDU.noCreation));
        if (all.list(list)
                .get(name)
                .filter(entry -> !ownerOf(entry).equals(Optional.of(maker)))
                .isPresent()) {
            throw new SnmpError(PDU.noAccess);
        }
        return name;
    }

    /** The name in a column that refers to an entry of a list. That entry need not exist yet. */
    static String reference(Variable value, String list, TargetEntries all) {
        return fullName(Syntax.text(1, Index.LONGEST_NAME).toText(value), list, all)
                .orElseThrow(() -> new SnmpError(PDU.wrongValue));
    }

    /** The name of the entry that SNMP shows under this text or, if there is none, that a new one would have. */
    private static Optional<String> fullName(String text, String list, TargetEntries all) {
        return all.list(list).stream()
                .map(entry -> entry.text("name"))
                .filter(name -> all.shownName(list, name).equals(text))
                .findAny()
                .or(() -> Optional.of(text)
                        .filter(_ -> all.shownName(list, text).equals(text)
                                && fits(all.list(list).schema().child("name"), text)));
    }

    /** Whether a leaf can hold a text. */
    static boolean fits(SchemaNode leaf, String text) {
        try {
            return leaf.type().canonical(text, leaf.schema()::moduleNamed).equals(text);
        } catch (InvalidValueException _) {
            return false;
        }
    }
}
