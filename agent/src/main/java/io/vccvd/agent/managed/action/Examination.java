package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.Offender;
import io.vccvd.yang.data.DataException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Pings a pseudowire and watches its BFD and its counters, once, to gather the {@link Evidence}. */
final class Examination {
    private static final int PROBES = 20;

    /** After a loss, this many slower rounds must lose nothing. One would miss a loss of 10 % once in eight times. */
    private static final int SLOW_ROUNDS = 3;

    /** A stray number that comes more than this many times for each probe has other traffic, which hides the replies. */
    private static final long BUSY_STRAY = 4;

    /** BFD that is not up sends once a second, so this is time for it to be heard, or to come up. */
    private static final Duration LISTENING = Duration.ofSeconds(3);

    private static final Duration LONGEST_WATCH = Duration.ofSeconds(12);

    /** A discard this long before the test is reason to see whether it happens again. */
    private static final Duration LATELY = Duration.ofSeconds(10);

    private static final Duration PEERS_TEST_COUNTS = Duration.ofMinutes(5);

    private final ManagedPseudowire managed;
    private final Pseudowire pseudowire;
    private final Prober prober;
    private final StrayNumbers strays;

    private final PseudowireStatus before;
    private final long bfdBefore;
    private final long framesBefore;

    private final Map<CvType, Answers> inBand = new EnumMap<>(CvType.class);
    private Answers outOfBand = Answers.NONE;
    private Evidence.Loss loss = Evidence.Loss.NONE;
    private Optional<Evidence.Stray> stray = Optional.empty();

    Examination(ManagedPseudowire managed, Prober prober, StrayNumbers strays) {
        this.managed = managed;
        this.prober = prober;
        this.strays = strays;
        pseudowire = managed.pseudowire();
        before = managed.status();
        bfdBefore = bfdAccepted();
        framesBefore = framesIn();
    }

    Evidence run() throws DataException {
        if (PathFault.ofSetup(before).isPresent()) {
            return evidence(before);
        }
        if (pseudowire.refusalSince(prober.startedAt() - LATELY.toNanos()).isPresent()) {
            prober.await(LISTENING, () -> refusal().isPresent());
        }
        // A peer that lays packets out otherwise could take a probe for a frame, and pass it to its customer.
        if (refusal().filter(this::isOfLayout).isEmpty()) {
            strays.mark();
            int labelTtl = ping();
            if (inBand.values().stream().noneMatch(Answers::succeeded) || !isBfdUp(managed.status())) {
                watchBfd();
                findStrayNumber(labelTtl);
            }
            prober.await(LISTENING, () -> managed.status().isUp());
        }
        PseudowireStatus after = managed.status();
        if (!after.negotiation().terms().equals(before.negotiation().terms())) {
            throw prober.abandon("the pseudowire was set up again during the test");
        }
        return evidence(after);
    }

    /** Returns the TTL that probes may have in their label. */
    private int ping() throws DataException {
        List<CvType> types = Stream.of(CvType.LSP_PING, CvType.ICMP_PING)
                .filter(before.selection().cvTypes()::contains)
                .filter(type -> type == CvType.LSP_PING || !pseudowire.vccv().isSwitched())
                .toList();
        int ttl = mayPingPlainly(types) ? LabelEntry.MAX_TTL : 1;
        if (ttl == LabelEntry.MAX_TTL) {
            for (CvType type : types) {
                inBand.put(type, prober.burst(Prober.Kind.inBand(type), PROBES));
            }
        }
        if (types.contains(CvType.LSP_PING)
                && !inBand.getOrDefault(CvType.LSP_PING, Answers.NONE).replied()) {
            // A reply over plain IP shows that the requests arrive (draft-ietf-pwe3-vccv-10 §3).
            outOfBand = prober.attempt(new Prober.Kind(CvType.LSP_PING, ReplyMode.UDP, ttl), 0);
        }
        Optional<CvType> best = types.stream()
                .filter(type -> inBand.getOrDefault(type, Answers.NONE).arrived())
                .min(Comparator.comparing(
                        type -> inBand.getOrDefault(type, Answers.NONE).lost()));
        if (best.isPresent() && inBand.values().stream().anyMatch(answers -> answers.lost() > 0)) {
            // A type that is never answered is no sign of loss, provided that the path still works after it.
            boolean partial = inBand.values().stream().anyMatch(answers -> answers.lost() > 0 && answers.replied());
            loss = repeatSlowly(best.get(), partial ? SLOW_ROUNDS : 1);
        }
        return ttl;
    }

    /** Tells a path that loses pings from a peer that only limits the rate of its answers. */
    private Evidence.Loss repeatSlowly(CvType type, int rounds) throws DataException {
        Answers slow = Answers.NONE;
        for (int round = 0; round < rounds && slow.lost() == 0; round++) {
            slow = slow.and(prober.trickle(Prober.Kind.inBand(type), PROBES));
        }
        inBand.merge(type, slow, Answers::and);
        if (slow.lost() > 0) {
            return Evidence.Loss.REPEATED;
        }
        return slow.sent() < PROBES ? Evidence.Loss.UNSETTLED : Evidence.Loss.NONE;
    }

    /**
     * Whether ordinary probes cannot reach a customer. On CC type 1, a peer without a control word would take them for
     * frames, and on a static pseudowire nothing has compared the two settings. So the first probes have a TTL of 1 in the
     * label, with which no peer forwards them, until a reply or BFD shows that the peer reads the associated channel.
     */
    private boolean mayPingPlainly(List<CvType> types) throws DataException {
        if (!(before.config().setup() instanceof Setup.StaticMpls)
                || !before.selection().channel().equals(Optional.of(CcType.CONTROL_WORD))) {
            return true;
        }
        for (CvType type : types) {
            Answers scouts = prober.attempt(new Prober.Kind(type, ReplyMode.CONTROL_CHANNEL, 1), 0);
            if (scouts.replied()) {
                return true;
            }
            inBand.put(type, scouts);
        }
        watchBfd();
        return bfd(managed.status()) == Evidence.Bfd.PROVEN;
    }

    /** A session that is up may not have noticed a fault yet, and one that is down may be about to come up. */
    private void watchBfd() throws DataException {
        if (before.bfd().isPresent()) {
            prober.await(LONGEST_WATCH, () -> bfd(managed.status()) != Evidence.Bfd.UP);
            Duration interval = Duration.of(before.bfd().get().receiveInterval(), ChronoUnit.MICROS);
            Duration listening = Collections.max(List.of(LISTENING, interval.plusSeconds(1)));
            prober.await(Collections.min(List.of(listening, LONGEST_WATCH)), () -> isBfdUp(managed.status()));
        }
    }

    /** A stray label may be another service's. It is this one's if it comes about once for each probe of a burst. */
    private void findStrayNumber(int labelTtl) throws DataException {
        Evidence soFar = evidence(managed.status());
        if (soFar.receives() || strays.sinceMark(1).isEmpty()) {
            return;
        }
        if (soFar.allInBand().silent()) {
            CvType type = inBand.containsKey(CvType.LSP_PING) ? CvType.LSP_PING : CvType.ICMP_PING;
            strays.mark();
            Answers burst = prober.burst(new Prober.Kind(type, ReplyMode.CONTROL_CHANNEL, labelTtl), PROBES);
            stray = strays.sinceMark(burst.sent())
                    .filter(_ -> burst.silent())
                    .map(count -> new Evidence.Stray(
                            count.number(), outOfBand.arrived() || count.packets() <= BUSY_STRAY * burst.sent()));
        } else if (soFar.isStatic()) {
            stray = strays.sinceMark(1).map(count -> new Evidence.Stray(count.number(), true));
        }
    }

    private Evidence.Bfd bfd(PseudowireStatus now) {
        if (now.bfd().isEmpty()) {
            return Evidence.Bfd.NOT_SELECTED;
        }
        BfdStatus session = now.bfd().get();
        if (!isBfdUp(now)) {
            // A peer that has not heard this end since it was set up again still sends to the old session.
            boolean heard = (bfdAccepted() > bfdBefore && session.remoteHeard())
                    || refusal().equals(Optional.of(Discard.BFD_WRONG_DISCRIMINATOR));
            return heard ? Evidence.Bfd.HEARD : Evidence.Bfd.SILENT;
        }
        BfdHistory meanwhile = now.bfdHistory().since(before.bfdHistory());
        if (meanwhile.failures() > 0) {
            return Evidence.Bfd.FLAPPED;
        }
        // A peer that stops hearing this end says so in its first packet after its own detection time.
        long peersDetection = now.config().bfd().multiplier() * session.transmitInterval();
        Duration notice = Duration.of(
                Math.max(session.detectionTime(), peersDetection) + session.receiveInterval(), ChronoUnit.MICROS);
        return meanwhile.ups() > 0 || prober.elapsed().compareTo(notice) > 0 ? Evidence.Bfd.PROVEN : Evidence.Bfd.UP;
    }

    private static boolean isBfdUp(PseudowireStatus status) {
        return status.bfd().filter(session -> session.state() == BfdState.UP).isPresent();
    }

    private Evidence evidence(PseudowireStatus now) {
        Optional<Discard> refusal = refusal().or(this::earlierRefusal);
        return new Evidence(
                now,
                new EnumMap<>(inBand),
                outOfBand,
                loss,
                bfd(now),
                refusal,
                refusal.filter(this::isOfLayout).isPresent(),
                stray,
                frames(),
                refusedFrame(now));
    }

    private Evidence.Frames frames() {
        long frames = framesIn();
        if (frames > framesBefore) {
            return Evidence.Frames.DURING_THE_TEST;
        }
        return frames > 0 ? Evidence.Frames.EARLIER : Evidence.Frames.NEVER;
    }

    /** A frame that the present configuration would take is left out, and so is one from this end's own customer. */
    private Optional<Offender> refusedFrame(PseudowireStatus now) {
        PseudowireConfig config = now.config();
        return managed.counters().offenders().stream()
                .filter(frame -> frame.lastSeen() - prober.startedAt() > -LATELY.toNanos())
                .filter(frame -> !frame.port().equals(config.circuit().map(CircuitConfig::interfaceName)))
                .filter(frame -> switch (frame.field()) {
                    case PAYLOAD_SIZE -> frame.value() > config.mtu();
                    case UNTAGGED -> config.pwType() == PseudowireConfig.ETHERNET_TAGGED;
                    default -> false;
                })
                .findFirst();
    }

    private Optional<Discard> refusal() {
        return pseudowire.refusalSince(prober.startedAt());
    }

    /** Without BFD the peer sends only when it is tested. So if no ping is answered, what its last test left is the best clue. */
    private Optional<Discard> earlierRefusal() {
        boolean unexplained = before.bfd().isEmpty()
                && stray.filter(Evidence.Stray::isOwn).isEmpty()
                && inBand.values().stream().reduce(outOfBand, Answers::and).silent();
        return pseudowire
                .refusalSince(prober.startedAt() - PEERS_TEST_COUNTS.toNanos())
                .filter(_ -> unexplained);
    }

    private boolean isOfLayout(Discard refusal) {
        return refusal == Discard.CONTROL_WORD_MISMATCH
                || refusal == Discard.SUBLAYER_OR_COOKIE_MISMATCH
                || (refusal == Discard.UNSOLICITED_VCCV && pseudowire.controlWordDiffers());
    }

    private long bfdAccepted() {
        return pseudowire.counters().get(Counter.BFD_IN) - pseudowire.counters().get(Counter.BFD_DROPPED);
    }

    private long framesIn() {
        Counters counters = pseudowire.counters();
        return counters.get(Counter.PACKETS_IN) + counters.get(Counter.ERRORS_IN) + counters.get(Discard.NO_CIRCUIT);
    }
}
