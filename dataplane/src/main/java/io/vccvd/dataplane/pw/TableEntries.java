package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.forward.CircuitPort;
import io.vccvd.dataplane.forward.Cookie;
import io.vccvd.dataplane.forward.Entry;
import io.vccvd.dataplane.forward.FlowLabelRule;
import io.vccvd.dataplane.forward.FrameCounters;
import io.vccvd.dataplane.forward.OamReceiver;
import io.vccvd.dataplane.forward.OrderCheck;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.forward.SequenceField;
import io.vccvd.dataplane.forward.SequenceNumbers;
import io.vccvd.dataplane.forward.SequenceWindow;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides what the forwarding table holds for a pseudowire under one set of terms: an entry for its label or session, and
 * one for its attachment circuit. Every reason to carry or to drop its frames ends up here.
 */
final class TableEntries {
    private final Terms terms;
    private final OamReceiver oam;
    private final FrameCounters counters;

    private final Scheduler clock;

    /** Made when a frame is first to be numbered. It outlasts a pause, so that the peer sees no number twice. */
    private @Nullable SequenceNumbers numbers;

    private boolean numbered;
    private PwHeader header;

    /** Present while the order of frames is checked. Like the numbers, it runs on while one entry replaces another. */
    private @Nullable SequenceWindow window;

    TableEntries(
            Terms terms,
            Interworking settings,
            PwHeader header,
            OamReceiver oam,
            FrameCounters counters,
            Scheduler clock) {
        this.terms = terms;
        this.header = header;
        this.oam = oam;
        this.counters = counters;
        this.clock = clock;
        follow(settings);
    }

    void setHeader(PwHeader next) {
        header = next;
    }

    /** Starts or stops numbering frames and checking their order. */
    void follow(Interworking settings) {
        SequenceField field = terms.numbers().isMpls() ? SequenceField.CONTROL_WORD : SequenceField.SUBLAYER;
        Sequencing numbering = terms.numbering(settings);
        numbered = numbering != Sequencing.NONE;
        if (numbered && numbers == null) {
            numbers = new SequenceNumbers(field, numbering == Sequencing.NON_IP);
        }
        if (terms.checksOrder(settings) != (window != null)) {
            window = window == null ? new SequenceWindow(field, clock) : null;
        }
    }

    /** The entries of a pseudowire that has no terms yet, and so no label: its circuit's frames are dropped. */
    static List<Entry> withoutTerms(PseudowireStatus status, @Nullable Attachment circuit, FrameCounters counters) {
        return circuit == null
                ? List.of()
                : List.of(new Entry.FromCircuit(circuit.port(), circuit.vlan(), drop(status, false), counters));
    }

    /** The entries for a status. {@code misconnected} is whether there is a mis-connectivity defect (RFC 6428). */
    List<Entry> under(PseudowireStatus status, @Nullable Attachment circuit, boolean misconnected, Role role) {
        PseudowireConfig config = status.config();
        if (circuit == null) {
            Action.OnPseudowire action = role.inbound(new Action.Drop(Discard.NO_CIRCUIT));
            return List.of(fromNetwork(config, action instanceof Action.Drop ? null : order(config), action));
        }
        Action.OnPseudowire inbound;
        Action.OnCircuit outbound;
        if (status.forwarding()) {
            inbound = new Action.Deliver(circuit.port(), circuit.vlan(), circuit.isTagged(), circuit.mtu());
            outbound = isPeerInactive(status) ? new Action.Drop(Discard.NOT_FORWARDING) : send(circuit);
        } else {
            Action.Drop drop = drop(status, misconnected);
            inbound = drop;
            outbound = drop;
        }
        Entry fromNetwork = fromNetwork(config, order(config), role.inbound(inbound));
        return role.holdsCircuit()
                ? List.of(
                        fromNetwork,
                        new Entry.FromCircuit(circuit.port(), circuit.vlan(), role.outbound(outbound), counters))
                : List.of(fromNetwork);
    }

    /** Sends a frame whose tags are already as the pseudowire needs them. */
    Action.Send sendUnchanged(int mtu) {
        return new Action.Send(header, Action.Send.Tag.KEEP, CircuitPort.NO_VLAN, mtu, numbered ? numbers : null);
    }

    private @Nullable OrderCheck order(PseudowireConfig config) {
        return window == null
                ? null
                : new OrderCheck(window, config.interworking().resyncThreshold());
    }

    private Entry fromNetwork(PseudowireConfig config, @Nullable OrderCheck order, Action.OnPseudowire action) {
        return switch (terms.numbers()) {
            case Setup.StaticMpls labels ->
                new Entry.PseudowireLabel(
                        labels.inbound(),
                        header.tunnel(),
                        terms.receivesControlWord(),
                        order,
                        action,
                        counters,
                        oam,
                        flowLabelRule(config));
            case Setup.StaticL2tp session ->
                new Entry.L2tpSession(
                        session.inbound(),
                        header.tunnel(),
                        Cookie.parse(session.localCookie()),
                        terms.receivesControlWord(),
                        // Nothing has compared the two ends' cookies and sublayers, unless they were signalled.
                        /* checksLayout= */ !(config.setup() instanceof Setup.L2tp),
                        order,
                        action,
                        counters,
                        oam);
        };
    }

    private FlowLabelRule flowLabelRule(PseudowireConfig config) {
        if (!terms.flowLabel().receive()) {
            return FlowLabelRule.ABSENT;
        }
        return config.setup() instanceof Setup.Fixed ? FlowLabelRule.PRESENT : FlowLabelRule.PRESENT_IN_FRAMES;
    }

    /** A raw pseudowire never carries the service's tag. A tagged one always does, if only a dummy (RFC 4448 §4.4.1). */
    private Action.Send send(Attachment circuit) {
        boolean arrivesTagged = circuit.vlan() != CircuitPort.NO_VLAN;
        Action.Send.Tag tag;
        if (circuit.isTagged() == arrivesTagged) {
            tag = Action.Send.Tag.KEEP;
        } else {
            tag = arrivesTagged ? Action.Send.Tag.POP : Action.Send.Tag.PUSH;
        }
        int vlan = circuit.isTagged() ? terms.requests().vlan().orElse(CircuitPort.NO_VLAN) : CircuitPort.NO_VLAN;
        return new Action.Send(header, tag, vlan, circuit.mtu(), numbered ? numbers : null);
    }

    /** An L2TP peer that says that its circuit is not active must be sent no frames (RFC 3931 §5.4.5). */
    private static boolean isPeerInactive(PseudowireStatus status) {
        return status.config().setup() instanceof Setup.L2tp
                && status.remoteFaults().has(Faults.Fault.CIRCUIT_TRANSMIT);
    }

    private static Action.Drop drop(PseudowireStatus status, boolean misconnected) {
        if (!status.config().enabled()) {
            return new Action.Drop(Discard.DISABLED);
        }
        return new Action.Drop(misconnected ? Discard.MIS_CONNECTIVITY : Discard.NOT_FORWARDING);
    }
}
