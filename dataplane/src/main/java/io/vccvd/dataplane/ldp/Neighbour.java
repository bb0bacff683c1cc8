package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.pw.LdpNeighbours;
import io.vccvd.dataplane.pw.LdpNeighbours.Restart;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.time.WorkQueue;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Another LSR: its one session for both families, and what is kept of that session while the LSR restarts. */
final class Neighbour implements LdpSession.Owner {
    /** Of addresses, of host labels and of pseudowire labels, each. */
    static final int MAX_RETAINED = 200_000;

    private static final int FIRST_BACKOFF_SECONDS = 15;
    private static final int LAST_BACKOFF_SECONDS = 120;

    private final InetAddress lsrId;
    /** Each outlasts the hellos that named it, since pseudowires find the session by it. There is always one. */
    private final Map<Family, InetAddress> transportAddresses = new EnumMap<>(Family.class);
    /** The interfaces on which it has ever been heard. */
    private final Set<String> links = new HashSet<>();

    private final Adjacencies adjacencies;
    private final HostBindings hosts;
    private final PwBindings pseudowires;
    private final RestartTimer restart;
    /** Paces the hellos that answer its own while there is no session. */
    private final RateLimit answers = RateLimit.perSecond(1, 1);

    private final LdpSpeaker speaker;
    private final Scheduler scheduler;
    private final Peers peers;
    private final WorkQueue<PwSignal> work;
    /** Runs once after a burst of messages. */
    private final Timer tallyTimer;

    private @Nullable LdpSession session;
    /** That of the session, or of the next one. */
    private Family family;

    private boolean up;
    private Optional<Adjacencies.Conflict> conflict = Optional.empty();
    private Announcement announced = Announcement.NONE;
    private String lastEnd = "";
    private long macWithdrawals;
    private long changedAt;
    private long retryAt;
    private int backoffSeconds = FIRST_BACKOFF_SECONDS;

    Neighbour(
            LdpSpeaker speaker,
            Scheduler scheduler,
            Peers peers,
            WorkQueue<PwSignal> work,
            InetAddress lsrId,
            InetAddress transportAddress) {
        this.speaker = speaker;
        this.scheduler = scheduler;
        this.peers = peers;
        this.work = work;
        this.lsrId = lsrId;
        family = Family.of(transportAddress);
        transportAddresses.put(family, transportAddress);
        adjacencies = new Adjacencies(scheduler, source -> lose(source, Status.HOLD_TIMER_EXPIRED));
        hosts = new HostBindings(this, speaker);
        pseudowires = new PwBindings(this, speaker, scheduler, work);
        restart = new RestartTimer(scheduler, this::restartExpired);
        tallyTimer = scheduler.actionTimer(this::tally);
        changedAt = scheduler.now();
        retryAt = changedAt;
    }

    InetAddress lsrId() {
        return lsrId;
    }

    /** That of the session or, while that one is not known, the other. */
    InetAddress transportAddress() {
        return transportAddress(family).orElseGet(() -> transportAddresses().getFirst());
    }

    Optional<InetAddress> transportAddress(Family of) {
        return Optional.ofNullable(transportAddresses.get(of));
    }

    /** IPv4's comes first. */
    List<InetAddress> transportAddresses() {
        return List.copyOf(transportAddresses.values());
    }

    /** Forgets the address of the family that its session does not use. */
    void forgetAddress(Family of) {
        transportAddresses.remove(of);
        publish();
    }

    HostBindings hosts() {
        return hosts;
    }

    PwBindings pseudowires() {
        return pseudowires;
    }

    boolean isHeardOver(Family of) {
        return adjacencies.has(of);
    }

    boolean isHeardOn(String link) {
        return adjacencies.has(Adjacencies.Source.link(Family.IPV6, link));
    }

    boolean wasHeardOn(String link) {
        return links.contains(link);
    }

    boolean speaksIpv6() {
        return transportAddresses.containsKey(Family.IPV6) || adjacencies.isDualStack();
    }

    /** Whether a hello may be sent now in answer to its own. */
    boolean mayAnswerHello() {
        return answers.take(scheduler.now());
    }

    boolean isUp() {
        return up;
    }

    /** Whether it has no session, and its labels are kept for its return. */
    boolean isAwaited() {
        return !up && restart.phase() == Restart.RECONNECTING;
    }

    /** How many nanoseconds a label that is taken from it now must not be given out again (RFC 3478 §3.3). */
    long labelRest() {
        return isAwaited() ? restart.labelRest() : 0;
    }

    boolean hasConflict() {
        return conflict.isPresent();
    }

    /** The greater transport address opens the connection (RFC 5036 §2.5.2). */
    private boolean awaitsOurConnection() {
        InetAddress theirs = transportAddress();
        InetAddress ours =
                speaker.settings().transportAddress(Family.of(theirs)).orElseThrow();
        return Arrays.compareUnsigned(ours.getAddress(), theirs.getAddress()) > 0;
    }

    private boolean mayHaveSession() {
        return conflict.isEmpty() && adjacencies.has(family);
    }

    /** Whether a connection from one of its addresses is the one that is due. */
    boolean accepts(InetAddress source) {
        return mayHaveSession() && Family.of(source) == family && !awaitsOurConnection();
    }

    void heard(Adjacencies.Source source, Hello hello, int holdSeconds) {
        transportAddresses.put(source.family(), hello.transportAddress());
        if (adjacencies.heard(source, holdSeconds, hello.preference())) {
            if (source.onLink()) {
                links.add(source.name());
                speaker.routesChanged();
            }
            review(Status.SHUTDOWN);
        }
        if (session == null && mayHaveSession() && awaitsOurConnection() && scheduler.now() >= retryAt) {
            connect();
        }
        publish();
    }

    void lose(Adjacencies.Source source, Status why) {
        if (adjacencies.remove(source)) {
            review(why);
            speaker.routesChanged();
            publishOrForget();
        }
    }

    void settingsChanged() {
        restart.limit(speaker.settings().gracefulRestart());
        review(Status.SHUTDOWN);
        publish();
    }

    /** Brings the session into line with the hellos that are heard now (RFC 7552 §6.1.1, §6.2). */
    private void review(Status ifUnheard) {
        if (!adjacencies.has(family)) {
            closeSession(ifUnheard);
        }
        chooseFamily();
        conflict.ifPresent(reason -> reset(reason.status()));
        if (session != null) {
            session.requireOneHop(needsOneHop());
        }
        advertise();
        if (!up) {
            // They show why there is no session.
            speaker.signals(this).forEach(work::add);
        }
    }

    /** A session keeps its family, even if the next one will have the other (RFC 7552 §6.1, rule 7). */
    private void chooseFamily() {
        if (session == null && !adjacencies.isEmpty()) {
            family = adjacencies.transport(speaker.settings());
        }
        conflict = adjacencies.conflict(speaker.settings()).or(this::passwordConflict);
    }

    /** The other family must not be a way round a password. */
    private Optional<Adjacencies.Conflict> passwordConflict() {
        Optional<String> used = speaker.config().passwordOf(transportAddress());
        return transportAddresses.values().stream()
                .filter(address -> speaker.config().passwordOf(address).isPresent()
                        && !speaker.config().passwordOf(address).equals(used))
                .findAny()
                .map(address -> new Adjacencies.Conflict(
                        Status.SHUTDOWN,
                        "the peer's address %s has a password, but the session uses %s: give that neighbor the same one"
                                .formatted(Family.text(address), Family.text(transportAddress()))));
    }

    /** RFC 7552 §9. A neighbour that is only targeted may be any number of hops away. */
    private boolean needsOneHop() {
        return family == Family.IPV6
                && adjacencies.hasLink(family)
                && speaker.settings()
                        .ipv6()
                        .filter(LdpSettings.Ipv6::ttlSecurity)
                        .isPresent();
    }

    /** Ends the session and forgets the neighbour. */
    void drop(Status why) {
        adjacencies.clear();
        reset(why);
        publishOrForget();
    }

    /** The password of its session has changed. */
    void rekey() {
        reset(Status.SHUTDOWN);
        publishOrForget();
    }

    /** Ends the session, and keeps nothing of it. */
    private void reset(Status why) {
        closeSession(why);
        if (isAwaited()) {
            forgetBindings();
        }
    }

    private void closeSession(Status why) {
        if (session != null) {
            session.close(why);
        }
    }

    private void connect() {
        retryAt = scheduler.now() + TimeUnit.MILLISECONDS.toNanos(500);
        try {
            InetAddress address = transportAddress();
            begin(speaker.network(family).connect(address, speaker.config().passwordOf(address)), true);
        } catch (IOException e) {
            lastEnd = String.valueOf(e.getMessage());
        }
    }

    /** A second connection means that the neighbour has lost the first. */
    void begin(LdpNetwork.Stream stream, boolean active) {
        if (session != null) {
            session.supersede();
        }
        session = new LdpSession(
                speaker.config().lsrId(),
                lsrId,
                stream,
                active,
                speaker.settings().gracefulRestart().isPresent(),
                scheduler,
                this);
        session.requireOneHop(needsOneHop());
        session.start();
    }

    /** Returns the message's ID, or 0 without a session. */
    int send(int type, List<Tlv> tlvs) {
        return session == null || !up ? 0 : session.send(type, tlvs);
    }

    @Override
    public void opened(Announcement announcement) {
        Optional<Announcement.RestartTimes> recovery = announcement
                .restart()
                .filter(times -> isAwaited() && times.recovery().isPositive());
        up = true;
        announced = announcement;
        changedAt = scheduler.now();
        backoffSeconds = FIRST_BACKOFF_SECONDS;
        if (recovery.isPresent()) {
            restart.begin(Restart.RECOVERING, recovery.get(), speaker.settings().gracefulRestart());
            pseudowires.forgetExchanges();
            speaker.signals(this).forEach(PwSignal::sessionResumed);
        } else {
            forgetBindings();
        }
        advertise();
        tally();
    }

    /** Sends what it lacks of our addresses, and of the labels for them. */
    void advertise() {
        if (up) {
            hosts.advertise(isDualStack() ? EnumSet.allOf(Family.class) : EnumSet.of(family));
        }
    }

    private boolean isDualStack() {
        return speaker.settings().preference().isPresent() && adjacencies.isDualStack();
    }

    @Override
    public void received(Message message) throws LdpException {
        if (restart.phase() == Restart.RECOVERING) {
            tallySoon();
        }
        switch (message.type()) {
            case Message.ADDRESS, Message.ADDRESS_WITHDRAW -> {
                if (message.isMacWithdrawal()) {
                    // No MAC address is learned here, so there is none to forget (RFC 4762 §6.2).
                    macWithdrawals++;
                    peers.ldp().countMacWithdrawal();
                    tallySoon();
                } else {
                    hosts.receivedAddresses(message);
                }
            }
            case Message.MAPPING, Message.WITHDRAW, Message.RELEASE, Message.REQUEST -> aboutLabels(message);
            case Message.CAPABILITY -> {
                announced = announced.after(message);
                tallySoon();
            }
            case Message.NOTIFICATION -> {
                if (message.statusCode().equals(Optional.of(Status.PW_STATUS.code()))) {
                    for (FecElement element : FecElement.readAll(message)) {
                        pseudowires.received(element, message);
                    }
                }
            }
            default -> {
                /* A keepalive has done its work, and a request is answered before it could be aborted. */
            }
        }
    }

    private void aboutLabels(Message message) throws LdpException {
        for (FecElement element : FecElement.readAll(message)) {
            switch (element) {
                case FecElement.Prefix prefix -> hosts.received(prefix, message);
                case FecElement.AllPrefixes all -> hosts.receivedWildcard(all.families(), message);
                case FecElement.Wildcard _ -> {
                    pseudowires.received(element, message);
                    hosts.receivedWildcard(EnumSet.allOf(Family.class), message);
                }
                case FecElement.Pw _, FecElement.Group _, FecElement.AllPseudowires _ ->
                    pseudowires.received(element, message);
            }
        }
        if (message.type() == Message.WITHDRAW
                && !message.statusCode().equals(Optional.of(Status.WRONG_C_BIT.code()))) {
            send(
                    Message.RELEASE,
                    message.tlvs().stream()
                            .filter(tlv -> tlv.type() == Tlv.FEC
                                    || tlv.type() == Tlv.GENERIC_LABEL
                                    || tlv.type() == Tlv.PW_GROUP)
                            .toList());
        }
    }

    static int labelOf(Message mapping) throws LdpException {
        int label = mapping.require(Tlv.GENERIC_LABEL, 4).readInt();
        LdpException.check(label >>> 20 == 0, Status.MALFORMED_TLV_VALUE);
        return label;
    }

    @Override
    public void ended(String reason, LdpSession.Ending ending) {
        boolean wasUp = up;
        session = null;
        up = false;
        lastEnd = reason;
        changedAt = scheduler.now();
        if (ending == LdpSession.Ending.REJECTED) {
            retryAt = changedAt + TimeUnit.SECONDS.toNanos(backoffSeconds);
            backoffSeconds = Math.min(2 * backoffSeconds, LAST_BACKOFF_SECONDS);
        }
        if (!wasUp && needsOneHop() && reason.equals(Status.describe(Status.KEEPALIVE_TIMER_EXPIRED.code()))) {
            lastEnd += " (ldp/ipv6/ttl-security takes only packets with a hop limit of 255)";
        }
        Optional<LdpSettings.GracefulRestart> limits = speaker.settings().gracefulRestart();
        Optional<Announcement.RestartTimes> times =
                announced.restart().filter(asked -> asked.reconnect().isPositive() && limits.isPresent());
        if (ending == LdpSession.Ending.MAY_RESTART && times.isPresent()) {
            hosts.markStale();
            pseudowires.markStale();
            restart.begin(Restart.RECONNECTING, times.get(), limits);
            peers.ldp().countRestart();
            speaker.signals(this).forEach(work::add);
        } else if (!isAwaited()) {
            forgetBindings();
        }
        // The news of its end names the address that the session had.
        publish();
        chooseFamily();
    }

    private void forgetBindings() {
        hosts.clear();
        pseudowires.clear();
        speaker.signals(this).forEach(PwSignal::sessionChanged);
        restart.end();
    }

    private void restartExpired() {
        if (isAwaited()) {
            lastEnd = "it did not come back from its restart in time";
            forgetBindings();
        } else {
            hosts.dropStale();
            pseudowires.dropStale();
            restart.end();
        }
        publishOrForget();
    }

    private void tallySoon() {
        if (!tallyTimer.isSet()) {
            tallyTimer.set(scheduler.now());
        }
    }

    private void tally() {
        if (restart.phase() == Restart.RECOVERING && !hosts.hasStale() && pseudowires.staleLabels() == 0) {
            restart.end();
        }
        publish();
    }

    /** Why there is no session, or nothing if that is not known. */
    String whyDown() {
        if (conflict.isPresent()) {
            return conflict.get().text();
        } else if (isAwaited()) {
            return lastEnd + "; its labels are kept while it restarts";
        } else if (!adjacencies.isEmpty() && !adjacencies.has(family) && isDualStack()) {
            return "both ends prefer %1$s, but no %1$s hello comes from the peer: list its %1$s address in ldp/targeted-peer"
                    .formatted(family);
        }
        return lastEnd;
    }

    private void publishOrForget() {
        if (adjacencies.isEmpty() && !isAwaited()) {
            tallyTimer.cancel();
            speaker.forget(this);
        } else {
            publish();
        }
    }

    private void publish() {
        String name = lsrId.getHostAddress();
        peers.ldp()
                .publish(new LdpNeighbours.Neighbour(
                        name,
                        transportAddress(),
                        transportAddresses(),
                        up,
                        isDualStack(),
                        up || isAwaited() ? announced.capabilities() : Set.of(),
                        restart.phase(),
                        restart.deadline(),
                        hosts.staleLabels() + pseudowires.staleLabels(),
                        macWithdrawals,
                        conflict.map(Adjacencies.Conflict::text)));
        String why = up ? "" : whyDown();
        peers.publish(new Peers.Peer(
                Peers.Protocol.LDP,
                name,
                transportAddress(),
                up,
                awaitsOurConnection(),
                speaker.config().passwordOf(transportAddress()).isPresent(),
                why.isEmpty() ? "hellos from " + adjacencies : why,
                changedAt,
                pseudowires.view()));
    }
}
