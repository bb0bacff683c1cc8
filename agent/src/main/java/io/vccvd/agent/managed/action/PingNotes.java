package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.SegmentText;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.Overhead;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.channel.HopProbe;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What the ping of a pseudowire leaves unproved, and what is known to be wrong with the service whatever it found. */
final class PingNotes {
    /** The probe that comes nearest to a frame of the pseudowire's mtu without being larger. */
    record FullSize(CvType type, int size) {
        /** Only ICMP can have any size: an LSP ping's is a multiple of four. */
        static FullSize of(PseudowireStatus status) {
            int size = Math.min(PingRequest.MAX_SIZE, status.config().mtu() + Overhead.ofPing(status));
            return status.selection().cvTypes().contains(CvType.ICMP_PING)
                    ? new FullSize(CvType.ICMP_PING, size)
                    : new FullSize(CvType.LSP_PING, size & ~3);
        }
    }

    private PingNotes() {}

    static List<String> of(ManagedPseudowire pseudowire, PingRequest request, PingVerdict verdict) {
        PseudowireStatus status = pseudowire.status();
        List<String> notes = new ArrayList<>(verdict.notes());
        if (verdict.largest().isPresent() && request.sizes().getLast() > 0) {
            notes.add(ofSize(status, verdict.largest().getAsInt()));
        }
        Optional<HopProbe.Answer> beyondSwitches =
                pseudowire.pseudowire().vccv().farEnd();
        if (verdict.largest().isPresent()
                && request.replyMode() != ReplyMode.CONTROL_CHANNEL
                && beyondSwitches.isEmpty()) {
            notes.add("The replies came over plain IP, so the pseudowire was tested only from here to the peer.");
        }
        beyondSwitches.ifPresent(far -> notes.addAll(ofSegments(far, verdict)));
        Findings findings = pseudowire.pseudowire().findings();
        FindingText.crossConnection(pseudowire, findings)
                .ifPresent(text -> notes.add("The pseudowire is cross-connected: " + text + "."));
        FindingText.coreMtu(pseudowire, findings).ifPresent(text -> notes.add("The core is too small: " + text + "."));
        if (verdict.largest().isPresent()) {
            status.downReason()
                    .ifPresent(reason ->
                            notes.add("The pseudowire is down all the same: " + CanonicalForm.of(reason) + "."));
        }
        if (status.localFaults().inCircuit()) {
            notes.add("The attachment circuit is down, which a ping does not test.");
        }
        if (status.remoteFaults().inCircuit()) {
            notes.add("The peer's attachment circuit is down, which a ping does not test.");
        }
        return notes;
    }

    private static List<String> ofSegments(HopProbe.Answer far, PingVerdict verdict) {
        if (verdict.summary().lastReturnCode() == LspEcho.EGRESS) {
            return List.of("The far end is %s, and %s."
                    .formatted(
                            SegmentText.ofFarEnd(far),
                            far.asked()
                                    .describe()
                                    .map("confirms "::concat)
                                    .orElse("was asked for no name, since a switching PE withholds it")));
        }
        return verdict.passed()
                ? List.of()
                : List.of("The pseudowire has several segments. 'vccvd trace' finds the broken one.");
    }

    private static String ofSize(PseudowireStatus status, int size) {
        int packet = size - Overhead.ofPing(status);
        int mtu = status.config().mtu();
        FullSize full = FullSize.of(status);
        return "A probe of %d bytes proves room for a customer's packet of %d, ".formatted(size, packet)
                + (packet >= mtu
                        ? "which covers the mtu of %d.".formatted(mtu)
                        : size >= full.size()
                                ? "which is as near to the mtu of %d as a probe can come.".formatted(mtu)
                                : "not for the mtu of %d. Test that with --size %d --type %s."
                                        .formatted(mtu, full.size(), CanonicalForm.of(full.type())));
    }
}
