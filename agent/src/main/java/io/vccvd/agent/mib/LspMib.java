package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.LspId;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.mibs.VccvdMib;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdLspTable and the LSPs' part of BFD's discriminator map. */
public final class LspMib implements EventRoute.Listener {
    private static final int NAME = 2;
    private static final int DOWN_REASON = 16;
    private static final int UNEXPECTED_SOURCE = 18;

    private final ConcurrentNavigableMap<Long, Long> sessionsByDiscriminator = new ConcurrentSkipListMap<>();

    void declare(Mib mib, ManagedObjects objects) {
        Mib.Table<ManagedLsp> table = mib.table(
                        VccvdMib.LSP_ENTRY, Rows.numbered(objects.lsps().byIndex()))
                .column(NAME, lsp -> text(lsp.name()))
                .column(3, lsp -> integer(lsp.status().role().ordinal() + 1))
                .column(10, lsp -> unsigned(lsp.status().config().id().number()))
                .column(15, lsp -> truth(lsp.status().isUp()))
                .column(DOWN_REASON, lsp -> VccvMib.downReason(lsp.status().downReason()))
                .column(17, lsp -> unsigned(lsp.status().bfd().isPresent() ? lsp.sessionIndex() : 0))
                .column(
                        UNEXPECTED_SOURCE,
                        lsp -> text(lsp.status().unexpectedSource().orElse("")))
                .column(19, lsp -> counter64(lsp.counters().get(Counter.PACKETS_IN)))
                .column(20, lsp -> counter64(lsp.counters().get(Counter.PACKETS_OUT)))
                .column(21, lsp -> counter64(lsp.counters().get(Counter.VCCV_IN)))
                .column(22, lsp -> counter64(lsp.counters().get(Counter.VCCV_OUT)))
                .column(
                        23,
                        lsp -> counter64(Lsp.DISCARDS.stream()
                                .mapToLong(lsp.counters()::get)
                                .sum()))
                .column(24, lsp -> counter64(lsp.counters().get(Discard.VERIFICATION_DISABLED)))
                .column(25, lsp -> ticks(objects.uptime().ticksAt(lsp.discontinuity())));
        declareEnd(table, 4, lsp -> lsp.status().config().id().source());
        declareEnd(table, 7, lsp -> lsp.status().config().id().destination());
        declareSide(table, 11, lsp -> lsp.status().config().towardA());
        declareSide(table, 13, lsp -> lsp.status().config().towardZ());
    }

    /** The binding that names an LSP in a notification. */
    public static VariableBinding nameOf(ManagedLsp lsp) {
        return binding(lsp, NAME, text(lsp.name()));
    }

    public static VariableBinding downReason(ManagedLsp lsp, Optional<DownReason> reason) {
        return binding(lsp, DOWN_REASON, VccvMib.downReason(reason));
    }

    public static VariableBinding unexpectedSource(ManagedLsp lsp, String source) {
        return binding(lsp, UNEXPECTED_SOURCE, text(source));
    }

    /** Each session's bfdSessIndex, under its discriminator. */
    Rows<Long> discriminatorMap() {
        return Rows.numbered(sessionsByDiscriminator);
    }

    private static void declareEnd(Mib.Table<ManagedLsp> table, int first, Function<ManagedLsp, LspId.End> end) {
        table.column(first, lsp -> unsigned(end.apply(lsp).node().globalId()))
                .column(
                        first + 1,
                        lsp -> unsigned(
                                IpAddress.of(end.apply(lsp).node().address()).low()))
                .column(first + 2, lsp -> unsigned(end.apply(lsp).tunnel()));
    }

    private static void declareSide(
            Mib.Table<ManagedLsp> table, int first, Function<ManagedLsp, Optional<LspConfig.Leg>> side) {
        table.column(
                        first,
                        lsp -> unsigned(side.apply(lsp)
                                .map(leg -> leg.inLabel().orElse(0))
                                .orElse(0)))
                .column(
                        first + 1,
                        lsp -> unsigned(side.apply(lsp)
                                .map(leg -> leg.outLabel().orElse(0))
                                .orElse(0)));
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        before.flatMap(LspStatus::bfd)
                .filter(old -> after.bfd().filter(old::isSameSession).isEmpty())
                .ifPresent(old -> sessionsByDiscriminator.remove(discriminator(old)));
        after.bfd().ifPresent(now -> sessionsByDiscriminator.put(discriminator(now), lsp.sessionIndex()));
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        // Its last changes may not have been heard, so its last status need not have the discriminator.
        sessionsByDiscriminator.values().remove(lsp.sessionIndex());
    }

    private static long discriminator(BfdStatus session) {
        return Integer.toUnsignedLong(session.localDiscriminator());
    }

    private static VariableBinding binding(ManagedLsp lsp, int column, Variable value) {
        return new VariableBinding(below(VccvdMib.LSP_ENTRY, column, lsp.index()), value);
    }
}
