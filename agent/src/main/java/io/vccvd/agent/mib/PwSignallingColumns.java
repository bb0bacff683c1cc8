package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.wire.Identifier;
import io.vccvd.mibs.PwStdMib;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** What PW-STD-MIB tells of a pseudowire's signalling. */
final class PwSignallingColumns {
    private static final long NOT_YET_KNOWN = 0xFFFF_FFFFL;
    private static final int CW_WAITING = 1;
    private static final int CW_ILLEGAL = 4;
    private static final int CW_PRESENT = 5;
    private static final int CW_NOT_PRESENT = 6;
    private static final int CW_NOT_YET_KNOWN = 7;

    private PwSignallingColumns() {}

    static void declare(
            Mib mib, ManagedObjects objects, SecondIndexes indexes, RowEditor.Table<ManagedPseudowire> table) {
        table.column(
                        21,
                        row -> unsigned(
                                isStatic(row)
                                        ? 0
                                        : offer(row)
                                                .map(theirs -> Integer.toUnsignedLong(theirs.group()))
                                                .orElse(NOT_YET_KNOWN)))
                .column(
                        22,
                        row -> integer(row.status()
                                .negotiation()
                                .terms()
                                .map(terms -> terms.receivesControlWord() ? CW_PRESENT : CW_NOT_PRESENT)
                                .orElse(
                                        row.status().downReason().equals(Optional.of(DownReason.CONTROL_WORD_MISMATCH))
                                                ? offer(row).isPresent() ? CW_WAITING : CW_ILLEGAL
                                                : CW_NOT_YET_KNOWN)))
                .column(
                        23,
                        row -> unsigned(
                                offer(row).map(theirs -> theirs.mtu().orElse(0)).orElse(0)))
                .column(
                        24,
                        row -> text(
                                offer(row).map(Negotiation.Offer::description).orElse("")))
                .column(40, row -> integer(statusCapable(row)));
        // The AGI, the SAII and the TAII, each with a column for its value and one for its type.
        IntStream.range(0, 3)
                .forEach(part -> table.column(
                                14 + part,
                                row -> new OctetString(names(row)
                                        .map(all -> all.get(part).bytes())
                                        .orElse(new byte[0])))
                        .column(
                                47 + part,
                                row -> unsigned(names(row)
                                        .map(all -> all.get(part).type())
                                        .orElse(0))));
        mib.table(PwStdMib.GEN_FEC_MAPPING_ENTRY, indexes.by(row -> names(row).map(PwSignallingColumns::index)))
                .column(7, row -> unsigned(row.index()));
    }

    /** pwOwner. */
    static int owner(Setup setup) {
        return switch (setup) {
            case Setup.Fixed _ -> 1;
            case Setup.Ldp ldp -> ldp.names().isEmpty() ? 2 : 3;
            case Setup.L2tp _ -> 4;
        };
    }

    static Variable label(long number) {
        return unsigned(number == 0 ? NOT_YET_KNOWN : number);
    }

    /** notApplicable, notYetKnown, remoteCapable or remoteNotCapable. */
    private static int statusCapable(ManagedPseudowire row) {
        return isStatic(row)
                ? 1
                : offer(row).map(theirs -> theirs.statusCapable() ? 3 : 4).orElse(2);
    }

    private static OID index(List<Identifier> names) {
        OID index = new OID();
        names.forEach(name -> index.append(name.type()).append(new OctetString(name.bytes()).toSubIndex(false)));
        return index;
    }

    private static Optional<List<Identifier>> names(ManagedPseudowire row) {
        return row.status().config().setup() instanceof Setup.Ldp ldp
                ? ldp.names().map(fec -> List.of(fec.group(), fec.local(), fec.remote()))
                : Optional.empty();
    }

    private static boolean isStatic(ManagedPseudowire row) {
        return row.status().config().setup() instanceof Setup.Fixed;
    }

    private static Optional<Negotiation.Offer> offer(ManagedPseudowire row) {
        return row.status().negotiation().remote();
    }
}
