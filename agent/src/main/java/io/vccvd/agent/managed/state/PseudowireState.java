package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.Interworking;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Sequencing;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import java.time.Duration;
import java.util.Optional;

/** The state that vccvd-pseudowire defines. */
public final class PseudowireState {
    private static final Duration REFUSAL_SHOWN = Duration.ofSeconds(10);

    private final Pseudowires pseudowires;
    private final Uptime uptime;

    public PseudowireState(Pseudowires pseudowires, Uptime uptime) {
        this.pseudowires = pseudowires;
        this.uptime = uptime;
    }

    /** The name of the leaf that counts a reason. */
    public static String leafOf(Discard reason) {
        return CanonicalForm.of(reason) + "-discards";
    }

    /** Adds each pseudowire's state, which is read only when its entry is. */
    public void addPseudowires(Container.Builder container) {
        container.list(
                "pseudowire",
                list -> list.view(entry -> Optional.of(pseudowires
                        .named(entry.text("name"))
                        .map(pseudowire -> entry.toBuilder()
                                .child("state", state -> fill(state, pseudowire))
                                .build())
                        .orElse(entry))));
    }

    private void fill(Container.Builder state, ManagedPseudowire pseudowire) {
        PseudowireStatus status = pseudowire.status();
        state.set("pw-index", pseudowire.index())
                .set("last-change", uptime.dateOf(status.changedAt()))
                .set("remote-address", CanonicalForm.of(status.tunnel().remoteAddress()))
                .set("if-index", pseudowire.ifIndex())
                .set("forwarding", status.forwarding())
                .set(
                        "circuit-status",
                        status.circuit().map(circuit -> circuit.state().up() ? "up" : "down"))
                .set(
                        status.config().setup().isMpls() ? "in-label" : "local-session-id",
                        Optional.of(status.inbound()).filter(number -> number != 0))
                .set(
                        status.config().setup().isMpls() ? "out-label" : "remote-session-id",
                        Optional.of(status.outbound()).filter(number -> number != 0))
                .child("vccv", vccv -> fillVccv(vccv, status))
                .child("counters", counters -> fillCounters(counters, pseudowire));
        fillOperStatus(state, status);
        fillFaults(state, status);
        status.negotiation()
                .terms()
                .ifPresent(terms -> fillSequencing(state, terms, status.config().interworking()));
        Flows.of(status).fill(state);
        fillCaveats(state, pseudowire, status);
        pseudowire.sbfd().ifPresent(sbfd -> state.child("sbfd", node -> SbfdState.fill(node, sbfd, uptime)));
        GroupState.fillMembership(state, pseudowire, status);
        pseudowire
                .recentChanges()
                .forEach(change -> state.entry(
                        "recent-change",
                        entry -> entry.set("number", change.number())
                                .set("time", change.time())
                                .set("oper-status", CanonicalForm.of(change.status()))
                                .set("down-reason", change.reason().map(CanonicalForm::of))));
        if (!(status.config().setup() instanceof Setup.Fixed)) {
            state.child("signalling", signalling -> fillSignalling(signalling, status.negotiation()));
        }
        status.bfd()
                .ifPresent(session -> state.child(
                        "bfd",
                        bfd -> BfdSessionState.fill(
                                BfdSessionState.fillSettings(
                                                bfd, status.config().bfd())
                                        .set("session-index", pseudowire.index())
                                        .set(
                                                "unexpected-source",
                                                pseudowire.pseudowire().unexpectedSource()),
                                session,
                                pseudowire.counters().bfdHistory(),
                                uptime)));
    }

    private void fillCaveats(Container.Builder state, ManagedPseudowire pseudowire, PseudowireStatus status) {
        Findings findings = pseudowire.pseudowire().findings();
        Optional<Discard> refusal =
                pseudowire.pseudowire().refusalSince(uptime.clock().nanos() - REFUSAL_SHOWN.toNanos());
        state.set("caveats", CanonicalForm.of(Caveat.of(pseudowire.pseudowire(), status, refusal.isPresent())))
                .set("cross-connection", FindingText.crossConnection(pseudowire, findings))
                .set("core-mtu", FindingText.coreMtu(pseudowire, findings))
                .set("refusal", refusal.map(CanonicalForm::of));
    }

    public static void fillOperStatus(Container.Builder node, PseudowireStatus status) {
        node.set("oper-status", CanonicalForm.of(OperStatus.of(status)))
                .set("down-reason", status.downReason().map(CanonicalForm::of));
    }

    public static void fillFaults(Container.Builder node, PseudowireStatus status) {
        node.set("local-faults", CanonicalForm.of(status.localFaults().list()))
                .set("remote-faults", CanonicalForm.of(status.remoteFaults().list()));
    }

    private static void fillSequencing(Container.Builder state, Terms terms, Interworking settings) {
        if (settings.sequencing() || terms.numbering(settings) != Sequencing.NONE) {
            state.child(
                    "sequencing",
                    node -> node.set("numbered-frames", CanonicalForm.of(terms.numbering(settings)))
                            .set("order-checked", terms.checksOrder(settings)));
        }
    }

    private static void fillSignalling(Container.Builder node, Negotiation negotiation) {
        node.set("detail", Optional.of(negotiation.detail()).filter(text -> !text.isEmpty()))
                .set("control-word", negotiation.terms().map(Terms::receivesControlWord))
                .set(
                        "requested-vlan-id",
                        negotiation
                                .terms()
                                .flatMap(terms ->
                                        terms.requests().vlan().stream().boxed().findAny()));
        negotiation
                .remote()
                .ifPresent(offer -> node.set("remote-control-word", offer.controlWord())
                        .set("remote-mtu", offer.mtu().stream().boxed().findAny())
                        .set(
                                "remote-description",
                                Optional.of(offer.description()).filter(text -> !text.isEmpty()))
                        .set("status-signalled", offer.statusCapable()));
    }

    private static void fillVccv(Container.Builder vccv, PseudowireStatus status) {
        Capabilities local = status.local();
        vccv.set("local-cc-types", CanonicalForm.of(local.ccTypes()))
                .set("local-cv-types", CanonicalForm.of(local.allCvTypes()))
                .set("remote-cc-types", CanonicalForm.of(status.remote().ccTypes()))
                .set("remote-cv-types", CanonicalForm.of(status.remote().allCvTypes()))
                .set("selection-note", SelectionNote.of(status))
                .set("selected-cc-type", status.selection().channel().map(CanonicalForm::of))
                .set(
                        "selected-cv-types",
                        CanonicalForm.of(status.selection().asMasks().allCvTypes()));
    }

    private void fillCounters(Container.Builder counters, ManagedPseudowire pseudowire) {
        counters.set("discontinuity-time", uptime.dateOf(pseudowire.discontinuity()));
        for (Counter counter : Counter.values()) {
            counters.set(CanonicalForm.of(counter), pseudowire.count(counter));
        }
        for (Discard reason : Discard.values()) {
            if (reason.perPseudowire()) {
                counters.set(leafOf(reason), pseudowire.count(reason));
            }
        }
        OffenderState.fill(counters, pseudowire.counters().offenders(), false, uptime);
    }
}
