package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.counter32;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.state.ManagedInterface;
import io.vccvd.agent.managed.state.ManagedInterfaces;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.mibs.IfMib;
import org.snmp4j.PDU;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** IF-MIB (RFC 2863), for the pseudowires and their attachment circuits. */
final class InterfacesMib {
    private static final long MEGABIT = 1_000_000;
    private static final int LONGEST_ALIAS = 64;

    private final ManagedInterfaces interfaces;
    private final RowEditor editor;

    InterfacesMib(ManagedInterfaces interfaces, RowEditor editor) {
        this.interfaces = interfaces;
        this.editor = editor;
    }

    void declare(Mib mib, Uptime uptime) {
        Rows<ManagedInterface> rows = Rows.numbered(interfaces.owners())
                .map((index, owner) -> ManagedInterfaces.of(owner, index.getUnsigned(0)));
        mib.scalars(IfMib.INTERFACES, () -> interfaces.owners().size()).column(1, Smi::integer);
        mib.scalars(IfMib.OBJECTS, interfaces::lastChange)
                .column(5, time -> ticks(time.isPresent() ? uptime.ticksAt(time.getAsLong()) : 0));
        Mib.Table<ManagedInterface> basic = mib.table(IfMib.IF_ENTRY, rows)
                .column(IfMib.INDEX, row -> integer(row.index()))
                .column(2, row -> ascii(row.name(), 255))
                .column(3, row -> integer(row.type().number()))
                .column(4, row -> integer(row.mtu()))
                .column(5, row -> unsigned(Math.min(row.speed(), 0xFFFF_FFFFL)))
                .column(6, row -> new OctetString(row.address()))
                .writable(IfMib.ADMIN_STATUS, row -> truth(row.enabled()), leaf(editor.leaf("enabled", Syntax.TRUTH)))
                .column(IfMib.OPER_STATUS, row -> integer(row.operStatus().ifNumber()))
                .column(9, row -> ticks(uptime.ticksAt(row.changedAt())))
                .constant(13, counter32(0))
                .constant(15, counter32(0))
                .constant(19, counter32(0));
        Mib.Table<ManagedInterface> extended = mib.table(IfMib.IF_X_ENTRY, rows)
                .column(IfMib.NAME, row -> text(row.name()))
                .writable(
                        14,
                        row -> truth(row.pseudowire().config().flag("link-notifications")),
                        leaf(editor.leaf("link-notifications", Syntax.TRUTH)))
                .column(15, row -> unsigned(Math.min((row.speed() + MEGABIT / 2) / MEGABIT, 0xFFFF_FFFFL)))
                .constant(16, truth(true))
                .column(
                        17,
                        row -> truth(row.type() == ManagedInterface.Type.ETHERNET
                                && !row.status()
                                        .config()
                                        .circuit()
                                        .orElseThrow()
                                        .tap()))
                .writable(
                        18,
                        row -> ascii(
                                row.pseudowire()
                                        .config()
                                        .optional("description")
                                        .orElse(""),
                                LONGEST_ALIAS),
                        leaf(editor.optionalLeaf("description", Syntax.text(0, LONGEST_ALIAS), "")))
                .column(19, row -> ticks(uptime.ticksAt(row.pseudowire().discontinuity())));
        declareFlow(basic, extended, true, 10, 2, 6);
        declareFlow(basic, extended, false, 16, 4, 10);
    }

    /** The counters of one direction. The numbers are those of the first column of each run. */
    private static void declareFlow(
            Mib.Table<ManagedInterface> basic,
            Mib.Table<ManagedInterface> extended,
            boolean in,
            int octets,
            int multicast,
            int wide) {
        basic.column(octets, row -> counter32(row.flow(in).octets()))
                .column(octets + 1, row -> counter32(row.flow(in).unicast()))
                .column(octets + 4, row -> counter32(row.flow(in).errors()));
        extended.column(multicast, row -> counter32(row.flow(in).multicast()))
                .column(multicast + 1, row -> counter32(row.flow(in).broadcast()))
                .column(wide, row -> counter64(row.flow(in).octets()))
                .column(wide + 1, row -> counter64(row.flow(in).unicast()))
                .column(wide + 2, row -> counter64(row.flow(in).multicast()))
                .column(wide + 3, row -> counter64(row.flow(in).broadcast()));
    }

    /** Sets a leaf of the interface's pseudowire. A circuit's own interface is the host's, and is not ours to change. */
    private Mib.Setter leaf(RowEditor.Assignment assignment) {
        Mib.Setter setter = editor.setter(assignment);
        return (request, index, value) -> {
            var _ = assignment.parse(value);
            ManagedPseudowire owner = Rows.numbered(interfaces.owners()).get(index);
            if (owner == null || owner.ifIndex() != index.get(0)) {
                throw new SnmpError(owner == null ? PDU.noCreation : PDU.notWritable);
            }
            setter.stage(request, below(new OID(), owner.index()), value);
        };
    }

    /** A DisplayString is ASCII. */
    private static Variable ascii(String value, int longest) {
        return text(value.replaceAll("[^ -~]", "?"), longest);
    }
}
