package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silence;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.mib.LspMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.mibs.VccvdMib;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.snmp4j.smi.VariableBinding;

/** Turns what happens to LSPs into SNMP notifications. */
public final class LspTraps implements EventRoute.Listener, Review.Check {
    private final Lsps lsps;
    private final SessionTraps sessions;
    private final Lane lane;
    private final Told told;
    private final Silences silences;
    private final Set<ManagedLsp> shelved = new HashSet<>();

    public LspTraps(Lsps lsps, SessionTraps sessions, Lane lane, Told told, Silences silences) {
        this.silences = silences;
        this.lsps = lsps;
        this.sessions = sessions;
        this.lane = lane;
        this.told = told;
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        before.flatMap(LspStatus::bfd)
                .ifPresent(old -> after.bfd()
                        .filter(old::isSameSession)
                        .ifPresent(now ->
                                sessions.changed(lsp.sessionIndex(), old.state(), now.state(), silences.of(lsp))));
        if (!after.unexpectedSource().equals(before.flatMap(LspStatus::unexpectedSource))) {
            tellMisConnectivity(lsp, after);
        }
        // An LSP that starts out waiting for its peer has not gone down.
        if (before.map(old -> !old.downReason().equals(after.downReason())).orElse(after.isUp())) {
            tell(lsp, after.downReason());
        }
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        shelved.remove(lsp);
        told.forget(subjectOf(lsp));
        sessions.forget(lsp.sessionIndex());
    }

    /** Tells at once of each LSP that is down when its shelf ends. */
    @Override
    public void shelvesChanged() {
        for (ManagedLsp lsp : lsps.byIndex().values()) {
            if (silences.of(lsp) == Silence.SHELVED) {
                shelved.add(lsp);
            } else if (shelved.remove(lsp)) {
                LspStatus status = lsp.status();
                if (isInService(status)) {
                    told.repeat(subjectOf(lsp));
                    sessions.repeat(lsp.sessionIndex());
                }
                tellMisConnectivity(lsp, status);
                review(lsp);
            }
        }
    }

    @Override
    public void review() {
        lsps.byIndex().values().forEach(this::review);
    }

    private void review(ManagedLsp lsp) {
        LspStatus status = lsp.status();
        boolean inService = isInService(status);
        if (told.isWrong(subjectOf(lsp), !status.isUp(), inService)) {
            tell(lsp, status.downReason());
        }
        if (status.bfd().isPresent() || !status.isUp()) {
            sessions.correct(
                    lsp.sessionIndex(), status.bfd(), inService && status.bfd().isPresent(), silences.of(lsp));
        }
    }

    private static boolean isInService(LspStatus status) {
        return !status.downReason().equals(Optional.of(DownReason.ADMIN_DOWN));
    }

    private void tellMisConnectivity(ManagedLsp lsp, LspStatus status) {
        status.unexpectedSource()
                .filter(_ -> silences.of(lsp) == Silence.NONE)
                .ifPresent(source -> lane.send(
                        VccvdMib.LSP_MIS_CONNECTIVITY,
                        List.of(LspMib.nameOf(lsp), LspMib.unexpectedSource(lsp, source))));
    }

    private void tell(ManagedLsp lsp, Optional<DownReason> reason) {
        if (!told.admits(subjectOf(lsp), reason.isPresent(), silences.of(lsp))) {
            return;
        }
        List<VariableBinding> bindings = List.of(LspMib.nameOf(lsp), LspMib.downReason(lsp, reason));
        lane.tell(new Word(
                subjectOf(lsp),
                reason.isPresent(),
                reason.isPresent() ? VccvdMib.LSP_DOWN : VccvdMib.LSP_UP,
                () -> bindings));
    }

    private static Subject subjectOf(ManagedLsp lsp) {
        return Subject.row("lsp", lsp.index());
    }
}
