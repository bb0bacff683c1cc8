package io.vccvd.agent.managed.action;

import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What one call of verify saw of a pseudowire's path.
 *
 * @param status at the end
 * @param inBand the small probes of each ping type that asked for a reply on the pseudowire
 * @param outOfBand the LSP pings that asked for a reply over plain IP
 * @param refusal why a packet of this pseudowire was last discarded, if the ends disagree
 * @param controlWordDiffers whether that packet showed the other setting of the control word
 * @param refusedFrame a frame from the peer that was lately discarded for its size, or for having no tag
 */
record Evidence(
        PseudowireStatus status,
        Map<CvType, Answers> inBand,
        Answers outOfBand,
        Loss loss,
        Bfd bfd,
        Optional<Discard> refusal,
        boolean controlWordDiffers,
        Optional<Stray> stray,
        Frames frames,
        Optional<Offender> refusedFrame) {
    /** Whether the path loses pings. */
    enum Loss {
        /** None was lost, or enough slower ones were then all answered. */
        NONE,
        /** Some were lost, and there was no time or bandwidth for enough slower ones. */
        UNSETTLED,
        /** Some were lost, and again at a lower rate. */
        REPEATED
    }

    /** When frames from the far customer have come on the pseudowire. */
    enum Frames {
        NEVER,
        EARLIER,
        DURING_THE_TEST
    }

    /**
     * A label or a session ID that the peer sends, and that no pseudowire has.
     *
     * @param isOwn whether it is taken to be meant for this pseudowire; if not, it may as well be another service's
     */
    record Stray(long number, boolean isOwn) {}

    /** What the BFD session did during the test. */
    enum Bfd {
        NOT_SELECTED,
        /** It came up, or stayed up for longer than either end needs to detect a failure. */
        PROVEN,
        /** It is up, but was not watched for long enough to show that the path still works. */
        UP,
        /** It is up, but has failed meanwhile. */
        FLAPPED,
        /** It is not up, and the peer's packets arrive. */
        HEARD,
        /** It is not up, and nothing arrives. */
        SILENT
    }

    Answers allInBand() {
        return inBand.values().stream().reduce(Answers.NONE, Answers::and);
    }

    Answers all() {
        return allInBand().and(outOfBand);
    }

    Answers lspPings() {
        return inBand.getOrDefault(CvType.LSP_PING, Answers.NONE).and(outOfBand);
    }

    boolean transmits() {
        return all().arrived() || bfd == Bfd.PROVEN;
    }

    boolean receives() {
        return allInBand().succeeded() || bfd == Bfd.PROVEN || bfd == Bfd.HEARD;
    }

    boolean isStatic() {
        return status.config().setup() instanceof Setup.Fixed;
    }

    boolean isMpls() {
        return status.config().setup().isMpls();
    }

    /** The selected ping types to which there was no reply of any kind. */
    List<CvType> ignoredTypes() {
        return inBand.keySet().stream()
                .filter(type ->
                        (type == CvType.LSP_PING ? lspPings() : inBand.getOrDefault(type, Answers.NONE)).silent())
                .toList();
    }
}
