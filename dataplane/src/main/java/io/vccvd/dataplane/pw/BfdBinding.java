package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdSession;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A BFD session on a control channel: its encapsulation, its authentication, its policing and its status codes. */
final class BfdBinding implements BfdSession.Owner {
    /** The peer may send this many times its negotiated rate, for Polls, Finals and changes of state. */
    private static final int POLICING_MARGIN = 4;

    private static final int POLICING_BURST = 256;

    final CvType type;

    private final Connection connection;
    private final ProviderEdge edge;
    private final ControlChannel channel;
    private final int discriminator;
    private final BfdSession session;
    private final RateLimit policer = new RateLimit(Duration.ofMillis(10), POLICING_BURST);
    private Optional<BfdStatus> status = Optional.empty();

    BfdBinding(Connection connection, ProviderEdge edge, ControlChannel channel, CvType type) {
        this.connection = connection;
        this.edge = edge;
        this.channel = channel;
        this.type = type;
        discriminator = edge.takeDiscriminator();
        session = new BfdSession(discriminator, parameters(connection.config()), edge.scheduler, this);
    }

    /** A disabled pseudowire holds its session in AdminDown (RFC 6310 §6.1.3). */
    private static BfdParameters parameters(PseudowireConfig config) {
        return config.enabled() ? config.bfd() : config.bfd().withAdminDown(true);
    }

    void start() {
        session.start();
    }

    void configure(PseudowireConfig config) {
        session.configure(parameters(config));
    }

    void stop() {
        edge.releaseDiscriminator(discriminator);
        status = Optional.of(session.stop());
    }

    Optional<BfdStatus> status() {
        return status;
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

    Faults remoteFaults() {
        Diagnostic told = status.filter(bfd -> type.signalsStatus() && bfd.state() == BfdState.UP)
                .map(BfdStatus::remoteDiagnostic)
                .orElse(Diagnostic.NONE);
        return Faults.NONE
                .with(Faults.Fault.CIRCUIT_RECEIVE, told == Diagnostic.CONCATENATED_PATH_DOWN)
                .with(Faults.Fault.CIRCUIT_TRANSMIT, told == Diagnostic.REVERSE_CONCATENATED_PATH_DOWN);
    }

    /** Returns why the message was discarded, or null. {@code packet} is where to read it into. */
    @Nullable
    Discard receive(ByteBuf message, BfdPacket packet) {
        if (!packet.read(message)) {
            return Discard.BFD_INVALID;
        }
        if (!session.isFor(packet)) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        }
        long now = edge.scheduler.now();
        Authenticator authenticator = connection.pseudowire.authenticator();
        if (authenticator == null ? packet.isAuthenticated() : !authenticator.verify(message, packet, now)) {
            return Discard.BFD_AUTHENTICATION;
        }
        // Only packets that would keep the session up are policed, so that no flood can take the genuine ones' share.
        long spacing = Math.min(
                TimeUnit.MICROSECONDS.toNanos(session.fastestReceiveInterval()) / POLICING_MARGIN, policer.spacing());
        if (!policer.take(now, spacing)) {
            return Discard.RATE_LIMITED;
        }
        session.receive(packet);
        if (authenticator != null) {
            authenticator.accepted(now, session.detectionTime());
        }
        return null;
    }

    @Override
    public void transmit(BfdPacket packet) {
        channel.sendBfd(packet, !type.needsAch(), connection.pseudowire.authenticator());
    }

    @Override
    public void changed(BfdStatus next) {
        status = Optional.of(next);
        connection.refresh();
    }
}
