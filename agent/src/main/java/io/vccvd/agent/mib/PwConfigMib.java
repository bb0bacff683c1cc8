package io.vccvd.agent.mib;

import static io.vccvd.agent.mib.RowEditor.Stage.FIRST;
import static io.vccvd.agent.mib.RowEditor.Stage.LAST;
import static io.vccvd.agent.mib.RowEditor.Stage.MAIN;
import static io.vccvd.agent.mib.RowEditor.custom;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.store.Indexes;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.ValueType;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.snmp4j.smi.Variable;

/** vccvdPwConfigTable: what a pseudowire needs beyond pwTable's columns. */
final class PwConfigMib {
    static final int TUNNEL = 1;

    private static final String CIRCUIT = "attachment-circuit";
    private static final String STATUS_TYPES = "vccv/bfd/status-types-when-signalled";

    private PwConfigMib() {}

    static void declare(Mib mib, ManagedObjects objects, RowEditor editor) {
        editor.table(
                        mib,
                        VccvdMib.PW_CONFIG_ENTRY,
                        Rows.numbered(objects.pseudowires().byIndex()).map(row -> Optional.of(row.config())))
                .writable(
                        TUNNEL,
                        entry -> unsigned(objects.datastore()
                                .running()
                                .indexes()
                                .find(Indexes.Kind.TUNNEL, entry.text("tunnel"))
                                .orElse(0L)),
                        custom(Syntax.UNSIGNED, FIRST, PwConfigMib::chooseTunnel)
                                .whileInactive())
                .writable(2, entry -> bitsOf(entry, "vccv/cc-types"), bitsLeaf(editor, "vccv/cc-types"))
                .writable(3, entry -> bitsOf(entry, "vccv/cv-types"), bitsLeaf(editor, "vccv/cv-types"))
                .writable(
                        4,
                        entry -> truth(entry.flag("vccv/legacy-channel-type")),
                        editor.leaf("vccv/legacy-channel-type", Syntax.TRUTH))
                .writable(
                        5,
                        entry -> text(entry.optional(CIRCUIT + "/interface").orElse("")),
                        feature(editor, CIRCUIT, "interface", Syntax.text(0, 15), ""))
                .writable(
                        6,
                        entry -> truth(entry.optional(CIRCUIT + "/tap").equals(Optional.of("true"))),
                        editor.optionalLeaf(CIRCUIT + "/tap", Syntax.TRUTH, "false"))
                .writable(
                        7,
                        entry -> numberOf(entry, CIRCUIT + "/vlan-id"),
                        editor.optionalLeaf(CIRCUIT + "/vlan-id", Syntax.UNSIGNED, "0"))
                .writable(
                        8,
                        entry -> unsigned(Math.min(
                                0xFFFF_FFFFL,
                                entry.optional("bandwidth").map(Long::valueOf).orElse(0L) / 1000)),
                        editor.optionalLeaf(
                                "bandwidth",
                                value -> String.valueOf(1000 * Long.parseLong(Syntax.UNSIGNED.toText(value))),
                                "0"))
                .writable(
                        9,
                        entry -> integer(entry.text("vccv/bfd/on-failure").equals("report") ? 1 : 2),
                        editor.leaf("vccv/bfd/on-failure", Syntax.enumeration("report", "stop-forwarding")))
                .writable(
                        10,
                        entry -> numberOf(entry, "status-messages/refresh-interval"),
                        feature(editor, "status-messages", "refresh-interval", Syntax.UNSIGNED, "0"))
                .writable(
                        11,
                        entry -> numberOf(entry, "vccv/periodic-ping/interval"),
                        feature(editor, "vccv/periodic-ping", "interval", Syntax.UNSIGNED, "0"))
                .secret(12, cookie("static-l2tp/local-cookie"))
                .secret(13, cookie("static-l2tp/remote-cookie"))
                .writable(14, entry -> truth(entry.flag("sequencing")), editor.leaf("sequencing", Syntax.TRUTH))
                .writable(
                        15,
                        entry -> unsigned(entry.number("resync-threshold")),
                        editor.leaf("resync-threshold", Syntax.UNSIGNED))
                .writable(16, entry -> truth(entry.flag(STATUS_TYPES)), editor.leaf(STATUS_TYPES, Syntax.TRUTH));
    }

    private static void chooseTunnel(RowChange row, String index) {
        Optional<String> name = row.nameOf(Indexes.Kind.TUNNEL, Long.parseLong(index));
        RowChange.require(name.isPresent());
        row.change(row.entry().schema().child("tunnel"), entry -> entry.set("tunnel", name));
    }

    /** A leaf that stands for its presence container: one value of it removes the whole container. */
    private static RowEditor.Assignment feature(
            RowEditor editor, String container, String leaf, Syntax syntax, String off) {
        RowEditor.Assignment on = editor.leaf(container + "/" + leaf, syntax);
        RowEditor.Step removal = new RowEditor.Step(
                LAST, row -> row.change(editor.list.descendant(container), entry -> entry.unset(container)));
        return value -> syntax.toText(value).equals(off) ? List.of(removal) : on.parse(value);
    }

    private static RowEditor.Assignment cookie(String path) {
        return custom(value -> HexFormat.of().formatHex(Syntax.octetsOfSize(value, 0, 4, 8)), MAIN, (row, hex) -> {
            RowChange.require(hex.isEmpty() || !PwMib.isMpls(row));
            row.set(path, Optional.of(hex).filter(_ -> !hex.isEmpty()));
        });
    }

    /** No bits stand for the leaf's absence, and so for its default. */
    private static RowEditor.Assignment bitsLeaf(RowEditor editor, String path) {
        return editor.optionalLeaf(
                path, Syntax.bits(((ValueType.Bits) editor.list.descendant(path).type()).names()), "");
    }

    private static Variable bitsOf(Container entry, String path) {
        List<String> names = ((ValueType.Bits) entry.schema().descendant(path).type()).names();
        return bits(Stream.of(entry.optional(path).orElse("").split(" ", -1))
                .filter(names::contains)
                .mapToInt(name -> 1 << names.indexOf(name))
                .sum());
    }

    static Variable numberOf(Container entry, String path) {
        return unsigned(entry.optional(path).map(Long::valueOf).orElse(0L));
    }
}
