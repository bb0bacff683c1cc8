package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.action.Check.Cause;
import io.vccvd.agent.managed.action.Check.Name;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.Flows;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.SelectionNote;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.ProactiveCv;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Findings;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import io.vccvd.yang.data.DataError;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Finds the one fault that explains the evidence. One fault shows in many ways: a wrong label also loses pings and takes
 * BFD down. So the rules are tried from the most telling to the least, and the first that applies names the cause.
 */
final class PathFault {
    /** The return code of a peer that does not know the FEC. Lower ones say nothing of the path (RFC 8029 §3.1). */
    private static final int NO_MAPPING = 4;

    private static final String AT_THE_PEER = "run 'vccvd verify' there, or read its discard counters";

    private final ManagedPseudowire pseudowire;
    private final Evidence seen;
    private final PseudowireStatus status;

    private PathFault(ManagedPseudowire pseudowire, Evidence seen) {
        this.pseudowire = pseudowire;
        this.seen = seen;
        status = seen.status();
    }

    /** The check that fails, if any does. */
    static Optional<Check> of(ManagedPseudowire pseudowire, Evidence seen) {
        PathFault rules = new PathFault(pseudowire, seen);
        return ofSetup(seen.status())
                .or(rules::wrongFarEnd)
                .or(rules::misconnectivity)
                .or(rules::refusal)
                .or(rules::disabledBfd)
                .or(rules::nothingLeaves)
                .or(rules::unansweredSbfd)
                .or(rules::brokenDirection)
                .or(rules::loss)
                .or(rules::ignoredType)
                .or(rules::nothingInCommon)
                .or(rules::bfdDown)
                .or(rules::heldDown)
                .or(rules::refusedFrame);
    }

    /** What keeps the pseudowire from sending at all. */
    static Optional<Check> ofSetup(PseudowireStatus status) {
        String detail = status.negotiation().detail();
        return status.downReason().flatMap(reason -> switch (reason) {
            case ADMIN_DOWN -> fail(Name.SETUP, Cause.DISABLED, "it is disabled or out of service at this end");
            case TUNNEL_DOWN ->
                fail(
                        Name.SETUP,
                        Cause.TUNNEL_DOWN,
                        "tunnel " + DataError.quote(status.config().tunnel())
                                + " is down; 'vccvd show tunnels' says why");
            case SIGNALLING_DOWN, NOT_SIGNALLED, INVALID_PARAMETERS ->
                fail(Name.SETUP, Cause.NOT_SIGNALLED, detail.isEmpty() ? "the peer has not offered it" : detail);
            case MTU_MISMATCH -> fail(Name.SETTINGS, Cause.MTU_MISMATCH, detail);
            case TYPE_MISMATCH -> fail(Name.SETTINGS, Cause.PW_TYPE_MISMATCH, detail);
            case CONTROL_WORD_MISMATCH -> fail(Name.SETTINGS, Cause.CONTROL_WORD_MISMATCH, detail);
            default -> Optional.empty();
        });
    }

    private Optional<Check> wrongFarEnd() {
        Findings findings = pseudowire.pseudowire().findings();
        int code = seen.all().errorCode().orElse(0);
        if (findings.crossing()
                .filter(crossing -> crossing.kind() != Findings.Crossing.Kind.UNPROVEN)
                .isPresent()) {
            return fail(
                    Name.FAR_END,
                    Cause.CROSS_CONNECTED,
                    FindingText.crossConnection(pseudowire, findings).orElseThrow());
        } else if (code == LspEcho.OTHER_LABEL || seen.all().count(Probe.Outcome.CROSS_CONNECTED) > 0) {
            return fail(Name.FAR_END, Cause.CROSS_CONNECTED, "pings or their replies arrived on another pseudowire");
        } else if (code == MultiSegment.NO_FORWARDING) {
            return fail(
                    Name.SETUP,
                    Cause.REMOTE_FAULT,
                    "a switching PE has no way onward; 'vccvd trace' names the segment");
        } else if (code >= NO_MAPPING && code != LspEcho.SWITCHED) {
            return fail(
                    Name.FAR_END,
                    Cause.WRONG_SERVICE,
                    "return code %d, %s; compare the PW ID or the names, pw-type and the addresses at both ends"
                            .formatted(code, TraceText.ofReturnCode(code)));
        }
        return Optional.empty();
    }

    /** RFC 6428 §3.7.2 counts as mis-connectivity two things that the right peer does when its settings differ. */
    private Optional<Check> misconnectivity() {
        return pseudowire.pseudowire().unexpectedSource().flatMap(source -> {
            String receives = "it receives " + source;
            return switch (source) {
                case ProactiveCv.OTHER_ENCAPSULATION ->
                    fail(
                            Name.SETTINGS,
                            Cause.VCCV_TYPE_MISMATCH,
                            receives + "; compare cc-cv and cv-types at both ends");
                case ProactiveCv.WRONG_KEY ->
                    fail(Name.SETTINGS, Cause.PACKETS_REFUSED, receives + "; compare BFD's keys at both ends");
                default -> fail(Name.FAR_END, Cause.WRONG_SERVICE, receives);
            };
        });
    }

    /** BFD for an earlier session is no cause: it shows only that the peer does not hear the present one. */
    private Optional<Check> refusal() {
        return seen.refusal()
                .filter(reason -> reason != Discard.BFD_WRONG_DISCRIMINATOR)
                .flatMap(reason -> {
                    String discarded = "the peer's packets are discarded as " + CanonicalForm.of(reason);
                    if (reason == Discard.SUBLAYER_OR_COOKIE_MISMATCH) {
                        return fail(
                                Name.SETTINGS,
                                Cause.CONTROL_WORD_MISMATCH,
                                discarded + "; compare control-word, and the lengths of the cookies, at both ends");
                    } else if (reason == Discard.FLOW_LABEL_MISMATCH) {
                        return fail(
                                Name.SETTINGS,
                                Cause.FLOW_LABEL_MISMATCH,
                                Flows.of(status).label().receive()
                                        ? "this end expects a flow label, and the peer sends none"
                                        : "the peer sends a flow label, and this end expects none");
                    } else if (seen.controlWordDiffers()) {
                        return fail(Name.SETTINGS, Cause.CONTROL_WORD_MISMATCH, whoHasTheControlWord());
                    } else if (reason == Discard.UNSOLICITED_VCCV || reason == Discard.BFD_NOT_SELECTED) {
                        return fail(
                                Name.SETTINGS,
                                Cause.VCCV_TYPE_MISMATCH,
                                "the peer sends a type of VCCV that is not in use here; compare cv-types and cc-types at both ends");
                    } else if (seen.transmits() && seen.receives() && status.isUp()) {
                        // Somebody else's packets, which are discarded and do the service no harm.
                        return Optional.empty();
                    } else if (reason == Discard.WRONG_SOURCE
                            && status.tunnel().transport() instanceof Transport.MplsTp(String lsp)) {
                        return fail(
                                Name.RECEIVE,
                                Cause.WRONG_LABEL,
                                "the peer's packets do not come with the label of the LSP " + DataError.quote(lsp)
                                        + "; compare its labels at each hop");
                    }
                    return reason == Discard.WRONG_TRANSPORT_LABEL
                            ? fail(
                                    Name.RECEIVE,
                                    Cause.WRONG_LABEL,
                                    "the peer's packets have a transport label that is not the tunnel's in-label")
                            : fail(
                                    Name.SETTINGS,
                                    Cause.PACKETS_REFUSED,
                                    discarded + "; 'vccvd show pseudowires NAME' says which setting to compare");
                });
    }

    private String whoHasTheControlWord() {
        return status.config().controlWord()
                ? "this end has a control word, and the peer has none"
                : "the peer has a control word, and this end has none";
    }

    private Optional<Check> disabledBfd() {
        if (isDown(DownReason.BFD_ADMIN_DOWN)) {
            return fail(Name.BFD, Cause.DISABLED, "it is set to admin-down at this end");
        }
        return isDown(DownReason.REMOTE_ADMIN_DOWN) && seen.bfd() == Evidence.Bfd.HEARD
                ? fail(Name.BFD, Cause.DISABLED, "the peer has disabled the pseudowire, or its BFD")
                : Optional.empty();
    }

    /** A tunnel that has lost its route takes BFD down, and BFD's reason then hides the tunnel's. */
    private Optional<Check> nothingLeaves() {
        Answers pings = seen.all();
        return pings.silent() && pings.count(Probe.Outcome.NOT_SENT) == pings.sent()
                ? fail(
                        Name.SETUP,
                        Cause.TUNNEL_DOWN,
                        "no ping could leave this node on tunnel "
                                + DataError.quote(status.config().tunnel())
                                + "; see 'vccvd show tunnels' and 'vccvd show counters'")
                : Optional.empty();
    }

    /** S-BFD cannot tell the direction of a fault, so it is named only where BFD and the pings have no more to say. */
    private Optional<Check> unansweredSbfd() {
        SbfdStatus sbfd = pseudowire.sbfd().orElse(null);
        BfdStatus initiator = sbfd == null ? null : sbfd.initiator().orElse(null);
        if (sbfd == null || initiator == null || initiator.state() == BfdState.UP) {
            return Optional.empty();
        } else if (initiator.remoteState() == BfdState.ADMIN_DOWN) {
            return fail(Name.BFD, Cause.DISABLED, "the peer has disabled the pseudowire, or its BFD");
        }
        String silent = "no S-BFD reflector answers for the discriminator "
                + Integer.toUnsignedString(sbfd.discriminators().remoteDiscriminator());
        if (seen.transmits() && seen.receives()) {
            return fail(
                    Name.BFD,
                    Cause.BFD_DOWN,
                    "the path works, but " + silent + "; compare vccv/sbfd, cv-types and the keys at both ends");
        }
        boolean noOtherClue = status.selection().bfd().isEmpty()
                && !seen.all().arrived()
                && seen.stray().isEmpty();
        return noOtherClue
                ? fail(Name.BFD, Cause.NO_REPLY, silent + "; to learn whether the requests arrive, " + AT_THE_PEER)
                : Optional.empty();
    }

    private Optional<Check> brokenDirection() {
        if (seen.receives()) {
            return seen.bfd() == Evidence.Bfd.HEARD && !seen.all().replied()
                    ? fail(
                            Name.TRANSMIT,
                            Cause.TRANSMIT_BROKEN,
                            "the peer is heard, but does not hear this end; to see whether packets reach it, "
                                    + AT_THE_PEER)
                    : Optional.empty();
        }
        if (seen.bfd() != Evidence.Bfd.SILENT && !seen.allInBand().silent()) {
            return Optional.empty();
        } else if (seen.stray().filter(Evidence.Stray::isOwn).isPresent()) {
            return fail(
                    Name.RECEIVE,
                    Cause.WRONG_LABEL,
                    "the peer sends %1$s %2$d, which no pseudowire has here; this one expects %1$s %3$d"
                            .formatted(kindOfNumber(), seen.stray().get().number(), status.inbound()));
        } else if (seen.frames() == Evidence.Frames.DURING_THE_TEST) {
            return fail(
                    seen.inBand().isEmpty() ? Name.BFD : Name.PING,
                    seen.inBand().isEmpty() ? Cause.BFD_DOWN : Cause.NO_REPLY,
                    "frames arrive from the peer, but no VCCV does; to see what it discards, " + AT_THE_PEER);
        } else if (seen.all().arrived()) {
            return fail(
                    Name.RECEIVE,
                    Cause.RECEIVE_BROKEN,
                    "the peer answers over plain IP, but nothing arrives on the pseudowire");
        }
        String suspect = seen.stray()
                .map(stray ->
                        "; it sends much with %s %d, which no pseudowire has here, and which may be meant for this one"
                                .formatted(kindOfNumber(), stray.number()))
                .orElse("");
        if (isDown(DownReason.RECEIVE_DEFECT)) {
            return fail(
                    Name.RECEIVE,
                    Cause.RECEIVE_BROKEN,
                    "the peer's BFD has stopped arriving; check that it runs, and the path from it" + suspect);
        }
        // Without a session that once worked, the peer may as well lack the service, or have other settings.
        return seen.bfd() == Evidence.Bfd.SILENT
                ? fail(
                        Name.RECEIVE,
                        Cause.NO_REPLY,
                        "nothing arrives from the peer; to learn what it has and what reaches it, " + AT_THE_PEER
                                + suspect)
                : fail(
                        Name.PING,
                        Cause.NO_REPLY,
                        "no ping is answered, and nothing here shows why; to learn what reaches the peer, "
                                + AT_THE_PEER + suspect);
    }

    private String kindOfNumber() {
        return seen.isMpls() ? "label" : "session ID";
    }

    private Optional<Check> loss() {
        return seen.loss() == Evidence.Loss.REPEATED
                ? fail(
                        Name.PING,
                        Cause.LOSS,
                        "%d of %d pings were lost; the VCCV counters at both ends show in which direction"
                                .formatted(
                                        seen.allInBand().lost(),
                                        seen.allInBand().sent()))
                : Optional.empty();
    }

    /** A static pseudowire takes its peer to have the same types, so a type that has no answer on a sound path is one that it lacks. */
    private Optional<Check> ignoredType() {
        List<CvType> ignored = new ArrayList<>(seen.ignoredTypes());
        if (seen.bfd() == Evidence.Bfd.SILENT) {
            status.selection().bfd().ifPresent(ignored::add);
        }
        return seen.isStatic() && !ignored.isEmpty() && seen.transmits() && seen.receives()
                ? fail(
                        Name.SETTINGS,
                        Cause.VCCV_TYPE_MISMATCH,
                        "the path works, but the peer does not answer " + CanonicalForm.of(ignored)
                                + "; compare cv-types at both ends")
                : Optional.empty();
    }

    /** Signalling has left less VCCV than was asked for. A peer that offers no BFD, or no VCCV, is not at fault. */
    private Optional<Check> nothingInCommon() {
        Optional<String> note = SelectionNote.of(status).filter(_ -> !seen.isStatic());
        if (note.isEmpty()) {
            return Optional.empty();
        }
        Capabilities theirs = status.remote();
        List<CvType> bfdInCommon = status.config().capabilities().and(theirs).cvTypes().stream()
                .filter(CvType::isBfd)
                .toList();
        boolean noChannel = status.selection().channel().isEmpty();
        boolean controlWordDiffers = status.negotiation()
                .remote()
                .filter(offer -> offer.controlWord() != status.config().controlWord())
                .isPresent();
        // On L2TPv3 a peer without the sublayer cannot offer VCCV. On MPLS it can, so there it may simply have none.
        boolean explainsTheLack = noChannel
                ? !seen.isMpls() || theirs.ccMask() != 0
                : bfdInCommon.stream().anyMatch(CvType::needsAch);
        if (controlWordDiffers && explainsTheLack) {
            return fail(Name.SETTINGS, Cause.CONTROL_WORD_MISMATCH, whoHasTheControlWord() + ", so " + note.get());
        }
        boolean mismatch = noChannel
                ? theirs.ccMask() != 0
                        && theirs.cvMask() != 0
                        && bfdInCommon.stream().noneMatch(CvType::signalsStatus)
                : bfdInCommon.isEmpty()
                        && status.config().capabilities().cvTypes().stream().anyMatch(CvType::isBfd)
                        && theirs.cvTypes().stream().anyMatch(CvType::isBfd);
        return mismatch ? fail(Name.SETTINGS, Cause.VCCV_TYPE_MISMATCH, note.get()) : Optional.empty();
    }

    private Optional<Check> bfdDown() {
        return switch (seen.bfd()) {
            case NOT_SELECTED, PROVEN, UP -> Optional.empty();
            case FLAPPED -> fail(Name.BFD, Cause.BFD_DOWN, "it failed during the test, and came up again");
            case HEARD -> fail(Name.BFD, Cause.BFD_DOWN, "the peer does not accept this end's BFD; " + AT_THE_PEER);
            case SILENT -> fail(Name.BFD, Cause.BFD_DOWN, "the peer answers pings, but sends no BFD");
        };
    }

    /** Whatever else takes it down. A peer may say that it does not forward only because its circuit is down. */
    private Optional<Check> heldDown() {
        return status.downReason().flatMap(reason -> switch (reason) {
            case PING_LOSS ->
                fail(Name.PING, Cause.PERIODIC_PING_LOSS, "the periodic ping has had no reply, and holds it down");
            case REMOTE_FAULT -> {
                String signals = "the peer signals "
                        + CanonicalForm.of(status.remoteFaults().list());
                yield status.remoteFaults().inCircuit()
                        ? fail(Name.REMOTE_CIRCUIT, Cause.REMOTE_CIRCUIT_DOWN, signals)
                        : fail(Name.SETUP, Cause.REMOTE_FAULT, signals);
            }
            default -> fail(Name.SETUP, Cause.REMOTE_FAULT, "it is down: " + CanonicalForm.of(reason));
        });
    }

    /** VCCV crosses whatever the ends' mtu and pw-type are. Where nothing signals them, only frames show a difference. */
    private Optional<Check> refusedFrame() {
        return seen.refusedFrame()
                .filter(_ -> seen.isStatic())
                .flatMap(frame -> frame.field() == Offender.Field.UNTAGGED
                        ? fail(
                                Name.SETTINGS,
                                Cause.PW_TYPE_MISMATCH,
                                "the peer's frames have no tag, and are discarded; compare pw-type at both ends")
                        : fail(
                                Name.SETTINGS,
                                Cause.MTU_MISMATCH,
                                "the peer's packets of %d bytes are discarded, since mtu is %d here; compare it at both ends"
                                        .formatted(
                                                frame.value(), status.config().mtu())));
    }

    private boolean isDown(DownReason reason) {
        return status.downReason().equals(Optional.of(reason));
    }

    private static Optional<Check> fail(Name name, Cause cause, String detail) {
        return Optional.of(Check.fail(name, cause, detail));
    }
}
