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
import io.vccvd.agent.snmp.Lane;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Subject;
import io.vccvd.agent.snmp.Told;
import io.vccvd.agent.snmp.Word;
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
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdLspTable, the LSPs' part of BFD's discriminator map, and the notifications of their state. */
final class LspMib implements EventRoute.Listener {
    private static final String TOPIC = "lsp";
    private static final int NAME = 2;
    private static final int DOWN_REASON = 16;
    private static final int UNEXPECTED_SOURCE = 18;

    private final ConcurrentNavigableMap<Long, Long> sessionsByDiscriminator = new ConcurrentSkipListMap<>();
    private final Lane lane;
    private final Told told;
    private final PseudowireTraps traps;

    LspMib(Mib mib, ManagedObjects objects, Notifier notifier, PseudowireTraps traps, Review review) {
        this.traps = traps;
        lane = notifier.newLane();
        told = notifier.told();
        objects.events().addUrgentListener(this);
        review.eachTime(() -> objects.lsps().byIndex().values().forEach(this::correct));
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

    static VariableBinding nameOf(ManagedLsp lsp) {
        return binding(lsp, NAME, text(lsp.name()));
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
        Optional<BfdStatus> session = before.flatMap(LspStatus::bfd);
        after.bfd().ifPresent(now -> sessionsByDiscriminator.put(discriminator(now), lsp.sessionIndex()));
        session.ifPresent(old -> after.bfd()
                .filter(old::isSameSession)
                .ifPresentOrElse(
                        now -> traps.sessionChanged(lsp.sessionIndex(), old.state(), now.state()),
                        () -> sessionsByDiscriminator.remove(discriminator(old))));
        if (after.unexpectedSource().isPresent()
                && !after.unexpectedSource().equals(before.flatMap(LspStatus::unexpectedSource))) {
            lane.send(
                    VccvdMib.LSP_MIS_CONNECTIVITY,
                    List.of(
                            nameOf(lsp),
                            binding(
                                    lsp,
                                    UNEXPECTED_SOURCE,
                                    text(after.unexpectedSource().get()))));
        }
        // An LSP that starts out waiting for its peer has not gone down.
        if (before.map(old -> !old.downReason().equals(after.downReason())).orElse(after.isUp())) {
            tell(lsp, after.downReason());
        }
    }

    private void correct(ManagedLsp lsp) {
        LspStatus status = lsp.status();
        boolean inService = !status.downReason().equals(Optional.of(DownReason.ADMIN_DOWN));
        if (told.isWrong(Subject.row(TOPIC, lsp.index()), !status.isUp(), inService)) {
            tell(lsp, status.downReason());
        }
        if (status.bfd().isPresent() || !status.isUp()) {
            traps.correctSession(
                    lsp.sessionIndex(), status.bfd(), inService && status.bfd().isPresent());
        }
    }

    private void tell(ManagedLsp lsp, Optional<DownReason> reason) {
        List<VariableBinding> bindings = List.of(nameOf(lsp), binding(lsp, DOWN_REASON, VccvMib.downReason(reason)));
        lane.tell(new Word(
                Subject.row(TOPIC, lsp.index()),
                reason.isPresent(),
                reason.isPresent() ? VccvdMib.LSP_DOWN : VccvdMib.LSP_UP,
                () -> bindings));
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        // Its last changes may not have been heard, so its last status need not have the discriminator.
        sessionsByDiscriminator.values().remove(lsp.sessionIndex());
        told.forget(Subject.row(TOPIC, lsp.index()));
        traps.forgetSession(lsp.sessionIndex());
    }

    private static long discriminator(BfdStatus session) {
        return Integer.toUnsignedLong(session.localDiscriminator());
    }

    private static VariableBinding binding(ManagedLsp lsp, int column, Variable value) {
        return new VariableBinding(below(VccvdMib.LSP_ENTRY, column, lsp.index()), value);
    }
}
