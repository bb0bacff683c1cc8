package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.pw.ControlProtocol;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.FrameRequests;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Segment;
import io.vccvd.dataplane.pw.Sequencing;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.SwitchingPoint;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The signalling of one pseudowire (RFC 8077 §6, §7). Messages only change what it knows; {@link #evaluate} then sends
 * whatever makes the peer's view agree with that.
 */
final class PwSignal implements ControlProtocol.Signal {
    /** The steps of a new negotiation of the control word (RFC 8077 §7.3). */
    private enum Phase {
        SETTLED,
        AWAITING_RELEASE,
        AWAITING_MAPPING
    }

    /** Why the peer's label was given back. */
    private record Rejection(Status status, DownReason reason, String detail) {}

    /** The Frame Relay, AAL5, one-to-one ATM and TDM types, which cannot do without a control word. */
    private static final Set<Integer> NEEDS_CONTROL_WORD =
            Set.of(1, 2, 12, 13, 14, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25);

    private static final int LAST_VLAN = 4094;
    /** How long a peer that does not follow §7.2 or §7.3 holds the pseudowire up. */
    static final long PATIENCE = TimeUnit.SECONDS.toNanos(3);

    private final PwName name;
    private final InetAddress peer;
    private final LdpSpeaker speaker;
    private final Scheduler scheduler;
    private final WorkQueue<PwSignal> work;
    private final LabelPool labels;
    private final Pseudowire pseudowire;
    private final Timer patience;
    private final Timer fallbackTimer;
    private final boolean prefersControlWord;
    private @Nullable Neighbour neighbour;
    /** What the peer holds of ours. */
    private PwBindings.@Nullable Mapping sent;

    private Phase phase = Phase.SETTLED;
    private Optional<Integer> requestId = Optional.empty();
    /** Why the peer will not have our label, until it asks for it or gives its own. */
    private Optional<String> refusal = Optional.empty();

    /** What a switch was advertising for the far end when the peer refused it. */
    private Optional<Segment.FarEnd> refusedFarEnd = Optional.empty();

    private boolean statusByWithdrawal;

    /** Null unless this is a segment whose peer has signalled no status. */
    private @Nullable Withholding withholding;
    /** Holds until the peer gives another label. */
    private Optional<Rejection> rejection = Optional.empty();

    /** Whether the peer has kept its control word for longer than it needs to see that our mapping has none. */
    private boolean peerInsists;

    /** Whether {@link #sent} went out in a session that the peer's restart has ended since. */
    private boolean sentEarlier;

    private boolean closed;

    PwSignal(
            LdpSpeaker speaker,
            Scheduler scheduler,
            WorkQueue<PwSignal> work,
            LabelPool labels,
            Pseudowire pseudowire,
            InetAddress peer) {
        this.speaker = speaker;
        this.scheduler = scheduler;
        this.work = work;
        this.labels = labels;
        this.pseudowire = pseudowire;
        this.peer = peer;
        name = PwName.of(pseudowire.config());
        prefersControlWord = pseudowire.config().controlWord()
                || NEEDS_CONTROL_WORD.contains(pseudowire.config().pwType());
        patience = scheduler.actionTimer(this::stopWaiting);
        fallbackTimer = scheduler.silenceTimer(() -> {
            peerInsists = true;
            work.add(this);
        });
    }

    PwName name() {
        return name;
    }

    InetAddress peer() {
        return peer;
    }

    int pwType() {
        return config().pwType();
    }

    boolean usesSession() {
        return neighbour != null;
    }

    /** Forgets all that a session carried. */
    void sessionChanged() {
        forgetSent();
        neighbour = null;
        sessionResumed();
    }

    /** The peer has restarted and kept its labels. Ours stays the same too, and is given again (RFC 3478 §3.3). */
    void sessionResumed() {
        sentEarlier = sent != null;
        refusal = Optional.empty();
        requestId = Optional.empty();
        statusByWithdrawal = false;
        stopWithholding();
        rejection = Optional.empty();
        settle();
    }

    void mapped() {
        refusal = Optional.empty();
        rejection = Optional.empty();
        if (phase == Phase.AWAITING_MAPPING) {
            settle();
        }
    }

    /** A request for this label alone is how the peer begins a new negotiation of the control word (RFC 8077 §7.3). */
    void requested(int messageId) {
        repeatMapping(messageId);
        segment().ifPresent(Segment::passOnRenegotiation);
        settle();
    }

    /** Answers a request, and negotiates nothing afresh. */
    void repeatMapping(int messageId) {
        requestId = Optional.of(messageId);
        refusal = Optional.empty();
        work.add(this);
    }

    void released(Optional<Integer> label, Optional<Integer> status) {
        if (sent != null && label.orElse(sent.label()) == sent.label()) {
            forgetSent();
            refusedFarEnd = segment().flatMap(Segment::farEnd);
            refusal = Optional.of("the peer released our label"
                    + status.map(code -> ": " + Status.describe(code)).orElse(""));
        }
        work.add(this);
    }

    @Override
    public void faultsChanged() {
        if (pseudowire.role() instanceof Segment
                || (sent == null
                        ? statusByWithdrawal
                        : !sent.status().equals(Optional.of(pseudowire.faultsToSignal())))) {
            work.add(this);
        }
    }

    @Override
    public void close() {
        if (!closed) {
            withdraw(List.of());
            closed = true;
            stopWithholding();
            patience.cancel();
            if (neighbour != null && neighbour.pseudowires().get(name).isEmpty() && phase == Phase.SETTLED) {
                neighbour.pseudowires().forgetPreference(name);
            }
            speaker.closed(this);
        }
    }

    private void await(Phase next) {
        phase = next;
        patience.set(scheduler.now() + PATIENCE);
    }

    /** The request is sent even if the release never came. */
    private void stopWaiting() {
        if (phase == Phase.AWAITING_RELEASE) {
            work.add(this);
        } else {
            settle();
        }
    }

    private void settle() {
        phase = Phase.SETTLED;
        patience.cancel();
        work.add(this);
    }

    void evaluate() {
        if (closed) {
            return;
        }
        neighbour = speaker.neighbourOf(this).orElse(null);
        if (neighbour != null && neighbour.isAwaited()) {
            if (sent != null
                    && speaker.config().ownsLabel(sent.label())
                    && remote(neighbour).isPresent()) {
                report(neighbour);
                return;
            }
            forgetSent();
            neighbour = null;
        }
        if (neighbour == null) {
            pseudowire.negotiated(
                    Negotiation.blocked(DownReason.SIGNALLING_DOWN, speaker.whyNoSession(this), 0, Optional.empty()));
            return;
        }
        Neighbour up = neighbour;
        if (up.pseudowires().changePreference(name, prefersControlWord) || isAskedToRenegotiate(up)) {
            up.pseudowires()
                    .get(name)
                    .ifPresent(mapping -> up.pseudowires().requests().gaveBack(name, mapping));
            up.pseudowires().release(name, List.of());
            await(Phase.AWAITING_RELEASE);
        }
        if (phase == Phase.AWAITING_RELEASE
                && !(patience.isSet() && up.pseudowires().withdrawn().awaitsAnswer(name))) {
            up.pseudowires()
                    .requests()
                    .sent(
                            name,
                            up.send(
                                    Message.REQUEST,
                                    fec(name.reversed(), prefersControlWord).tlvs(false)));
            await(Phase.AWAITING_MAPPING);
        }
        remote(up).flatMap(mapping -> objectionTo(mapping.fec())).ifPresent(objection -> {
            up.pseudowires().release(name, List.of(objection.status().tlv()));
            rejection = Optional.of(objection);
        });
        if (phase == Phase.SETTLED) {
            advertise(up);
        }
        watchFallback(up);
        report(up);
    }

    private void report(Neighbour of) {
        // In this order, the far side never hears of a missing label that its own fault has caused.
        boolean withheld = isWithheld() && refusal.isEmpty();
        if (withheld) {
            segment().ifPresent(segment -> segment.setWithheld(true));
        }
        pseudowire.negotiated(
                of.pseudowires().noteIfStale(name, outcome(of.pseudowires().get(name))));
        if (!withheld) {
            segment().ifPresent(segment -> segment.setWithheld(false));
        }
    }

    private Optional<Segment> segment() {
        return pseudowire.role() instanceof Segment segment ? Optional.of(segment) : Optional.empty();
    }

    /** Whether a switch's other peer negotiates the control word afresh, while this one may only have given way to it. */
    private boolean isAskedToRenegotiate(Neighbour up) {
        return segment().filter(Segment::takeRenegotiation).isPresent()
                && prefersControlWord
                && remote(up).filter(mapping -> !mapping.fec().controlWord()).isPresent();
    }

    /** RFC 6073 §7.6. */
    private static Optional<Rejection> objectionToPath(Segment segment, List<SwitchingPoint> path) {
        if (segment.isOnPath(path)) {
            return Optional.of(new Rejection(
                    Status.PW_LOOP_DETECTED,
                    DownReason.INVALID_PARAMETERS,
                    "switching loop: the peer's mapping has already crossed this node, so its label was released"));
        }
        return SwitchingPoints.isCut(path)
                ? Optional.of(new Rejection(
                        Status.GENERIC_MISCONFIGURATION,
                        DownReason.INVALID_PARAMETERS,
                        "the peer's switching points take more than " + SwitchingPoints.LONGEST_PATH + " bytes"))
                : Optional.empty();
    }

    /** RFC 8077 §7.1, RFC 7708 §6 and RFC 4448 §4.3. */
    private Optional<Rejection> objectionTo(FecElement.Pw theirs) {
        Optional<Rejection> ofPath = segment()
                .flatMap(segment -> objectionToPath(segment, theirs.parameters().path()));
        if (ofPath.isPresent()) {
            return ofPath;
        }
        if (NEEDS_CONTROL_WORD.contains(config().pwType()) && !theirs.controlWord()) {
            return Optional.of(new Rejection(
                    Status.ILLEGAL_C_BIT,
                    DownReason.CONTROL_WORD_MISMATCH,
                    "this type needs a control word, and the peer offers none"));
        }
        Capabilities vccv = theirs.parameters().vccv();
        if (vccv.has(CcType.GAL) && (vccv.has(CcType.CONTROL_WORD) || theirs.controlWord())) {
            return Optional.of(new Rejection(
                    Status.VCCV_TYPE_ERROR,
                    DownReason.INVALID_PARAMETERS,
                    "VCCV type error: the peer advertises CC type 4 (gal) together with "
                            + (vccv.has(CcType.CONTROL_WORD) ? "CC type 1" : "a control word")
                            + ", so its label was released (RFC 7708, section 6)"));
        }
        int vlan = requestedVlan(theirs).orElse(0);
        return vlan > LAST_VLAN
                ? Optional.of(new Rejection(
                        Status.GENERIC_MISCONFIGURATION,
                        DownReason.INVALID_PARAMETERS,
                        "the peer requests VLAN ID " + vlan + ", and the highest is " + LAST_VLAN))
                : Optional.empty();
    }

    private OptionalInt requestedVlan(FecElement.Pw theirs) {
        return config().pwType() == PseudowireConfig.ETHERNET_TAGGED
                ? theirs.parameters().requestedVlan()
                : OptionalInt.empty();
    }

    /** Times a peer that has a control word while we have none. It is the one that has to give way (RFC 8077 §7.2). */
    private void watchFallback(Neighbour up) {
        if (sent == null
                || sent.fec().controlWord()
                || remote(up).filter(mapping -> mapping.fec().controlWord()).isEmpty()) {
            stopFallbackWatch();
        } else if (!peerInsists && !fallbackTimer.isSet()) {
            fallbackTimer.set(scheduler.now() + PATIENCE);
        }
    }

    private void stopFallbackWatch() {
        fallbackTimer.cancel();
        peerInsists = false;
    }

    /** The peer's mapping, if it is for the same type of pseudowire. */
    private Optional<PwBindings.Mapping> remote(Neighbour up) {
        return up.pseudowires().get(name).filter(mapping -> mapping.fec().pwType() == config().pwType());
    }

    private void advertise(Neighbour up) {
        Optional<PwBindings.Mapping> remote = remote(up);
        remote.ifPresent(mapping -> statusByWithdrawal = mapping.status().isEmpty());
        Optional<Segment.FarEnd> farEnd = segment().flatMap(Segment::farEnd);
        if (!farEnd.equals(refusedFarEnd)) {
            // What the peer objected to may have been mended at the far end.
            refusal = Optional.empty();
        }
        followFarSide(farEnd, remote);
        if (segment().isPresent() && farEnd.isEmpty()) {
            withdraw(List.of());
            return;
        }
        boolean controlWord = prefersControlWord
                && farEnd.map(Segment.FarEnd::controlWord).orElse(true)
                && remote.map(mapping -> mapping.fec().controlWord()).orElse(true);
        Faults faults = pseudowire.faultsToSignal();
        if (sent != null && !speaker.config().ownsLabel(sent.label())) {
            // The label range was narrowed.
            withdraw(List.of());
        } else if (sent != null && sent.fec().controlWord() && !controlWord) {
            withdraw(List.of(Status.WRONG_C_BIT.tlv()));
        } else if (peerInsists && controlWord && remote.isPresent()) {
            // We went without only for the peer's sake, and it has changed its mind without asking again (§7.3).
            withdraw(List.of());
        } else if (sent != null
                && farEnd.isPresent()
                && !sent.fec().equals(fec(name, sent.fec().controlWord()))) {
            // The far end has other parameters, or is reached by another path.
            withdraw(List.of());
        }
        // BFD runs over the label, so a fault that BFD finds must not withdraw it: that would never clear.
        if (refusal.isPresent() || isWithdrawnForFault(faults)) {
            withdraw(List.of());
        } else if (sent == null || sentEarlier || requestId.isPresent()) {
            int label = sent == null ? labels.take(this, speaker.config()) : sent.label();
            if (label != 0) {
                sent = new PwBindings.Mapping(
                        sent == null ? fec(name, controlWord) : sent.fec(), label, Optional.of(faults));
                List<Tlv> tlvs = new ArrayList<>(sent.fec().tlvs(true));
                tlvs.add(1, Tlv.of(Tlv.GENERIC_LABEL, label));
                requestId.ifPresent(id -> tlvs.add(Tlv.of(Tlv.REQUEST_ID, id)));
                tlvs.add(Tlv.of(Tlv.PW_STATUS, faults.mask()));
                sent.fec().parameters().path().forEach(point -> tlvs.add(SwitchingPoints.tlv(point)));
                up.send(Message.MAPPING, tlvs);
                sentEarlier = false;
                requestId = Optional.empty();
            }
        } else if (!sent.status().equals(Optional.of(faults)) && !statusByWithdrawal) {
            sent = new PwBindings.Mapping(sent.fec(), sent.label(), Optional.of(faults));
            up.send(
                    Message.NOTIFICATION,
                    List.of(
                            Status.PW_STATUS.tlv(),
                            Tlv.of(Tlv.PW_STATUS, faults.mask()),
                            sent.fec().tlvs(false).getFirst()));
        }
    }

    private void followFarSide(Optional<Segment.FarEnd> farEnd, Optional<PwBindings.Mapping> remote) {
        if (!statusByWithdrawal || farEnd.isEmpty()) {
            stopWithholding();
            return;
        }
        if (withholding == null) {
            withholding = new Withholding(scheduler, () -> work.add(this));
        }
        withholding.follow(
                segment().filter(Segment::isToldOfFault).isPresent(),
                remote.map(PwBindings.Mapping::fec)
                        .map(theirs -> farEnd.get()
                                .vccv()
                                .and(theirs.parameters().vccv())
                                .applicableWith(theirs.controlWord())));
    }

    private void stopWithholding() {
        if (withholding != null) {
            withholding.end();
            withholding = null;
        }
    }

    private boolean isWithheld() {
        return withholding != null && withholding.isWithheld();
    }

    /** To a peer that signals no status, the segment beyond a switch is as a circuit (RFC 6073 §7.1). */
    private boolean isWithdrawnForFault(Faults faults) {
        return statusByWithdrawal
                && (faults.inCircuit()
                        || isWithheld()
                        || segment().filter(Segment::isCutOff).isPresent());
    }

    private FecElement.Pw fec(PwName of, boolean controlWord) {
        PwParameters parameters = segment()
                .flatMap(Segment::farEnd)
                .map(far -> new PwParameters(
                        far.mtu(), far.vccv().applicableWith(controlWord), far.otherParameters(), far.path()))
                .orElseGet(() -> new PwParameters(
                        config().signalledMtu(),
                        config().capabilities().applicableWith(controlWord),
                        config().loadBalancing().flowLabel().asParameter(),
                        List.of()));
        return new FecElement.Pw(of, controlWord, config().pwType(), 0, parameters);
    }

    private void withdraw(List<Tlv> why) {
        if (sent != null && neighbour != null) {
            neighbour.send(
                    Message.WITHDRAW,
                    Stream.of(sent.fec().tlvs(false), List.of(Tlv.of(Tlv.GENERIC_LABEL, sent.label())), why)
                            .flatMap(List::stream)
                            .toList());
            neighbour.pseudowires().withdrawn().add(name, sent.label(), !why.isEmpty());
        }
        forgetSent();
    }

    private void forgetSent() {
        stopFallbackWatch();
        if (sent != null) {
            labels.release(sent.label(), neighbour == null ? 0 : neighbour.labelRest());
            sent = null;
        }
    }

    private Negotiation outcome(Optional<PwBindings.Mapping> remote) {
        Optional<Negotiation.Offer> offer = remote.map(PwBindings.Mapping::offer);
        int label = sent == null ? 0 : sent.label();
        BiFunction<DownReason, String, Negotiation> blocked =
                (reason, detail) -> Negotiation.blocked(reason, detail, label, offer);
        if (rejection.isPresent()) {
            return blocked.apply(rejection.get().reason(), rejection.get().detail());
        }
        if (offer.isEmpty()) {
            return blocked.apply(DownReason.NOT_SIGNALLED, refusal.orElse("the peer has given no label for " + name));
        }
        Negotiation.Offer theirs = offer.get();
        if (theirs.pwType() != config().pwType()) {
            return blocked.apply(
                    DownReason.TYPE_MISMATCH,
                    "type " + config().pwType() + " here, " + theirs.pwType() + " at the peer");
        }
        Optional<Segment.FarEnd> farEnd = segment().flatMap(Segment::farEnd);
        OptionalInt mtu = segment().isEmpty()
                ? config().signalledMtu()
                : farEnd.map(Segment.FarEnd::mtu).orElse(OptionalInt.empty());
        if (mtu.isPresent() && theirs.mtu().isPresent() && !mtu.equals(theirs.mtu())) {
            return blocked.apply(
                    DownReason.MTU_MISMATCH,
                    "MTU " + mtu.getAsInt() + (farEnd.isEmpty() ? " here, " : " on the switch's other segment, ")
                            + theirs.mtu().getAsInt() + " at the peer");
        }
        if (sent == null) {
            return blocked.apply(DownReason.NOT_SIGNALLED, refusal.orElse(whyNotAdvertised()));
        }
        boolean controlWord = sent.fec().controlWord();
        if (theirs.controlWord() != controlWord) {
            return blocked.apply(
                    DownReason.CONTROL_WORD_MISMATCH,
                    peerInsists
                            ? "the peer insists on a control word, and does not fall back as RFC 8077 requires: "
                                    + "set control-word to true here, or turn it off there"
                            : "the peer offers a control word, and has yet to do without");
        }
        if (farEnd.filter(far -> far.beyond() == Segment.Beyond.STATIC_MPLS && far.controlWord() != controlWord)
                .isPresent()) {
            return blocked.apply(
                    DownReason.CONTROL_WORD_MISMATCH,
                    "the peer has no control word, and the switch's static segment has one");
        }
        Terms terms = new Terms(
                new Setup.StaticMpls(label, theirs.number()),
                controlWord,
                controlWord,
                sent.fec().parameters().vccv(),
                theirs.capabilities(),
                theirs.statusCapable(),
                new FrameRequests(
                        Sequencing.NONE, requestedVlan(remote.orElseThrow().fec())),
                /* peerReflector= */ 0,
                // A switching PE has signalled the far end's wishes, and not its own.
                FlowLabel.among(sent.fec().parameters().others())
                        .orElse(FlowLabel.NONE)
                        .agreedWith(theirs.flowLabel().orElse(FlowLabel.NONE)));
        return Negotiation.agreed(
                terms, offer, remote.flatMap(PwBindings.Mapping::status).orElse(Faults.NONE));
    }

    private String whyNotAdvertised() {
        if (phase != Phase.SETTLED) {
            return "the control word is being negotiated";
        }
        if (segment().filter(segment -> segment.farEnd().isEmpty()).isPresent()) {
            return "it waits for the peer of the switch's other segment";
        }
        return isWithdrawnForFault(pseudowire.faultsToSignal())
                ? "our label is withdrawn while the " + (segment().isEmpty() ? "circuit" : "far side") + " is down"
                : "the label range is used up";
    }

    private PseudowireConfig config() {
        return pseudowire.config();
    }
}
