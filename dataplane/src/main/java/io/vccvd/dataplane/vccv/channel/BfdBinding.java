package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdReceiver;
import io.vccvd.dataplane.bfd.BfdSession;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.bfd.ProactiveCv;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A BFD session on a control channel (RFC 5885, RFC 6428): its encapsulation, its authentication and its status codes. */
final class BfdBinding implements BfdSession.Owner, ProactiveCv.Owner {
    /** The session's packets are taken to go astray no longer once this many in a row have not been seen elsewhere. */
    private static final int MISSED_PACKETS = 4;

    private static final int TOS = IpPacket.NETWORK_CONTROL;

    private final CvType type;
    private final ChannelSender sender;
    private final Discriminators discriminators;
    private final Scheduler clock;
    private final OamCounters counters;
    private final CrossConnectionDetector crossConnections;
    private final VccvEndpoint.Owner owner;
    private final int discriminator;
    private final BfdSession session;
    private final BfdReceiver receiver;

    /** Present if the session is that of RFC 6428. */
    private final @Nullable ProactiveCv proactive;

    /** Whether both ends have one address, so that the session is meant to hear its own packets. */
    private final boolean loopsToItself;

    private ChannelSettings settings;
    private @Nullable Authenticator authenticator;
    private Optional<BfdStatus> status = Optional.empty();

    /** The terms must have selected a BFD type. */
    BfdBinding(
            ChannelTerms terms,
            ChannelSettings settings,
            @Nullable Authenticator authenticator,
            ChannelSender sender,
            Discriminators discriminators,
            Scheduler scheduler,
            VccvEndpoint.Lasting lasting) {
        this.settings = settings;
        this.authenticator = authenticator;
        this.sender = sender;
        this.discriminators = discriminators;
        clock = scheduler;
        counters = lasting.counters();
        crossConnections = lasting.crossConnections();
        owner = lasting.owner();
        type = terms.selection().bfd().orElseThrow();
        loopsToItself = terms.local().equals(terms.remote());
        discriminator = discriminators.take();
        session = new BfdSession(discriminator, parameters(settings), scheduler, this);
        receiver = new BfdReceiver(session, scheduler);
        proactive = type.needsAch()
                ? terms.proactiveCv()
                        .map(ends -> new ProactiveCv(session, ends.local(), ends.remote(), scheduler, this))
                        .orElse(null)
                : null;
    }

    /** A disabled pseudowire holds its session in AdminDown (RFC 6310 §6.1.3). */
    static BfdParameters parameters(ChannelSettings settings) {
        return settings.enabled() ? settings.bfd() : settings.bfd().withAdminDown(true);
    }

    void start() {
        discriminators.bind(discriminator, this);
        session.start();
        if (proactive != null) {
            proactive.start();
        }
    }

    void configure(ChannelSettings next, @Nullable Authenticator nextAuthenticator) {
        settings = next;
        authenticator = nextAuthenticator;
        session.configure(parameters(next));
    }

    void stop() {
        discriminators.release(discriminator);
        if (proactive != null) {
            proactive.stop();
        }
        status = Optional.of(session.stop());
    }

    Optional<BfdStatus> status() {
        return status;
    }

    boolean isProactive() {
        return proactive != null;
    }

    Optional<String> unexpectedSource() {
        return proactive == null ? Optional.empty() : proactive.unexpectedSource();
    }

    /** The inner source port of BFD in UDP, or 0. */
    int sourcePort() {
        return type.needsAch() ? 0 : sender.bfdSourcePort();
    }

    /** Tells the peer of a fault of the attachment circuit, if this CV type does that (RFC 6310 §6.1.3). */
    void announce(Faults local) {
        if (type.signalsStatus()) {
            session.signal(
                    local.has(Faults.Fault.CIRCUIT_RECEIVE)
                            ? Diagnostic.CONCATENATED_PATH_DOWN
                            : local.has(Faults.Fault.CIRCUIT_TRANSMIT)
                                    ? Diagnostic.REVERSE_CONCATENATED_PATH_DOWN
                                    : Diagnostic.NONE);
        }
    }

    /** The faults that the peer's diagnostic stands for, if this CV type signals status. */
    Faults remoteFaults() {
        Diagnostic told = status.filter(bfd -> type.signalsStatus() && bfd.state() == BfdState.UP)
                .map(BfdStatus::remoteDiagnostic)
                .orElse(Diagnostic.NONE);
        return Faults.NONE
                .with(Faults.Fault.CIRCUIT_RECEIVE, told == Diagnostic.CONCATENATED_PATH_DOWN)
                .with(Faults.Fault.CIRCUIT_TRANSMIT, told == Diagnostic.REVERSE_CONCATENATED_PATH_DOWN);
    }

    /**
     * Takes a BFD message, and returns why it was discarded, or null.
     *
     * @param ip the headers that it came in, or null if it had none
     * @param packet where to read it into
     */
    @Nullable
    Discard receive(int channelType, @Nullable IpPacket ip, ByteBuf message, BfdPacket packet) {
        if (proactive == null && type.needsAch() == (ip != null)) {
            return Discard.BFD_NOT_SELECTED;
        }
        counters.count(OamCounter.BFD_IN);
        Discard fault;
        if (proactive != null) {
            fault = proactive.receive(channelType, message, packet, authenticator);
        } else if (ip != null && ip.ttl() != LabelEntry.MAX_TTL && settings.ttlCheck()) {
            fault = Discard.BAD_TTL;
        } else if (BfdPacket.isFrom(message, discriminator) && !loopsToItself) {
            // A session would come Up with its own packets if the network sent them back.
            fault = Discard.WRONG_SOURCE;
        } else {
            fault = receiver.receive(message, packet, authenticator);
        }
        if (fault != null) {
            counters.countBfdDrop(clock.now());
        } else if (packet.addressee() != 0) {
            crossConnections.arrivedInPlace(CrossConnection.Evidence.BFD);
        }
        return fault;
    }

    /** Takes a packet for this session that arrived on another pseudowire, as evidence of a cross-connection. */
    void arrivedElsewhere(CrossConnectionDetector arrivedOn, ByteBuf message, BfdPacket packet) {
        if (authenticator == null || authenticator.hasKey(message, packet)) {
            session.peerRefused();
            long interval = Math.max(packet.sendsEvery(), settings.bfd().requiredMinRx());
            crossConnections.wentAstray(
                    CrossConnection.Evidence.BFD, arrivedOn, TimeUnit.MICROSECONDS.toNanos(MISSED_PACKETS * interval));
        }
    }

    /** Notes that a packet from the peer was refused before it reached the session. */
    void peerRefused() {
        session.peerRefused();
    }

    @Override
    public void transmit(BfdPacket packet) {
        if (type.needsAch()) {
            sendWithoutIp(proactive == null ? Ach.BFD : Ach.CC, packet, null);
        } else {
            packet.write(sender.beginBfdInUdp(TOS), authenticator, null);
            counters.count(OamCounter.BFD_OUT);
            sender.sendIp(TOS);
        }
    }

    @Override
    public void transmitCv(BfdPacket packet, MepId source) {
        sendWithoutIp(Ach.CV, packet, source);
    }

    /** RFC 5885 §3.2, RFC 6428 §3.3. Only a CV message has a source. */
    private void sendWithoutIp(int channelType, BfdPacket packet, @Nullable MepId source) {
        packet.write(sender.begin(channelType, TOS), authenticator, source);
        // Authenticated CC and CV differ in size and share their sequence numbers, so neither may overtake the other.
        sender.keepOrder(proactive != null && authenticator != null);
        counters.count(OamCounter.BFD_OUT);
        sender.send(TOS);
    }

    @Override
    public void unexpectedSourceChanged() {
        owner.channelChanged();
    }

    @Override
    public void changed(BfdStatus next) {
        status = Optional.of(next);
        owner.channelChanged();
    }
}
