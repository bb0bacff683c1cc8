package io.vccvd.dataplane.forward;

import org.jspecify.annotations.Nullable;

/**
 * One row of the {@link ForwardingTable}: which packets it is for, what is done with those that are customers' frames,
 * where they are counted, and who receives those that are OAM.
 *
 * <p>An entry is an immutable value. What changes with each packet (counters and sequence numbers), and what many entries
 * share (a tunnel or a port), is in the objects that it refers to, and survives when the entry is replaced.
 */
public sealed interface Entry {
    Key key();

    Action action();

    FrameCounters counters();

    /** An entry for the packets of a pseudowire that arrive from the network. */
    sealed interface FromPseudowire extends Entry {
        /** The tunnel from which they must come. */
        PsnTunnel tunnel();

        /** Null if frames are taken in any order. */
        @Nullable
        OrderCheck order();

        @Override
        Action.OnPseudowire action();

        OamReceiver oam();
    }

    /**
     * The packets whose innermost label, apart from a GAL or a flow label, is a pseudowire's.
     *
     * @param controlWord whether a control word follows the labels
     */
    record PseudowireLabel(
            int label,
            PsnTunnel tunnel,
            boolean controlWord,
            @Nullable OrderCheck order,
            Action.OnPseudowire action,
            FrameCounters counters,
            OamReceiver oam,
            FlowLabelRule flowLabel)
            implements FromPseudowire {
        /** A label that is switched passes flow labels through, whatever is configured (RFC 6391 §6). */
        public PseudowireLabel {
            flowLabel = action instanceof Action.Transit ? FlowLabelRule.ANY : flowLabel;
        }

        /** For packets without a flow label. */
        public PseudowireLabel(
                int label,
                PsnTunnel tunnel,
                boolean controlWord,
                @Nullable OrderCheck order,
                Action.OnPseudowire action,
                FrameCounters counters,
                OamReceiver oam) {
            this(label, tunnel, controlWord, order, action, counters, oam, FlowLabelRule.ABSENT);
        }

        @Override
        public Key key() {
            return new Key.Label(label);
        }
    }

    /**
     * The data messages of an L2TPv3 session.
     *
     * @param sublayer whether an L2-specific sublayer follows the cookie
     * @param checksLayout whether to look for signs that the peer sends another length of cookie or sublayer
     */
    record L2tpSession(
            int id,
            PsnTunnel tunnel,
            Cookie cookie,
            boolean sublayer,
            boolean checksLayout,
            @Nullable OrderCheck order,
            Action.OnPseudowire action,
            FrameCounters counters,
            OamReceiver oam)
            implements FromPseudowire {
        @Override
        public Key key() {
            return new Key.Session(id);
        }
    }

    /**
     * The packets that have an LSP's label.
     *
     * @param tunnel the one from which they are expected, though they are taken from any of the {@link Neighbours}
     * @param endsHere whether its OAM is picked out whatever the TTL; in transit, only where the TTL expires
     */
    record LspLabel(
            int label,
            PsnTunnel tunnel,
            boolean endsHere,
            Action.OnLsp action,
            FrameCounters counters,
            LspOamReceiver oam)
            implements Entry {
        @Override
        public Key key() {
            return new Key.Label(label);
        }
    }

    /** The frames from an attachment circuit: one VLAN of a port or, with {@link CircuitPort#NO_VLAN}, all of it. */
    record FromCircuit(CircuitPort port, int vlan, Action.OnCircuit action, FrameCounters counters) implements Entry {
        @Override
        public Key key() {
            return new Key.Circuit(port, vlan);
        }
    }
}
