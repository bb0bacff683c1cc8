package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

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
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A BFD session on a control channel: its encapsulation, its authentication, its policing and its status codes. */
final class BfdBinding implements BfdSession.Owner, ProactiveCv.Owner {
    /** A sighting of stray packets is over once this many have not come. */
    private static final int MISSED_PACKETS = 4;

    final CvType type;

    /** Present if the session is that of RFC 6428. */
    final @Nullable ProactiveCv proactive;

    private final Connection connection;
    private final ProviderEdge edge;
    private final ControlChannel channel;
    private final int discriminator;
    private final BfdSession session;
    private final BfdReceiver receiver;
    private Optional<BfdStatus> status = Optional.empty();

    BfdBinding(Connection connection, ProviderEdge edge, ControlChannel channel, CvType type) {
        this.connection = connection;
        this.edge = edge;
        this.channel = channel;
        this.type = type;
        discriminator = edge.takeDiscriminator();
        session = new BfdSession(discriminator, parameters(connection.config()), edge.scheduler, this);
        receiver = new BfdReceiver(session, edge.scheduler);
        proactive = connection.config().identity().orElse(null) instanceof Identity.MplsTp ends
                        && ends.proactive()
                        && type.needsAch()
                ? new ProactiveCv(
                        session,
                        MepId.ofPseudowire(ends.localNode(), ends.localCircuit(), ends.service()),
                        MepId.ofPseudowire(ends.remoteNode(), ends.remoteCircuit(), ends.service()),
                        edge.scheduler,
                        this)
                : null;
    }

    /** A disabled pseudowire holds its session in AdminDown (RFC 6310 §6.1.3). */
    private static BfdParameters parameters(PseudowireConfig config) {
        return config.enabled() ? config.bfd() : config.bfd().withAdminDown(true);
    }

    void start() {
        edge.byDiscriminator.put(discriminator, connection);
        session.start();
        if (proactive != null) {
            proactive.start();
        }
    }

    void configure(PseudowireConfig config) {
        session.configure(parameters(config));
    }

    void stop() {
        edge.byDiscriminator.remove(discriminator);
        edge.releaseDiscriminator(discriminator);
        if (proactive != null) {
            proactive.stop();
        }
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
    Discard receive(int channelType, ByteBuf message, BfdPacket packet) {
        // A session would come Up with its own packets if the network sent them back. RFC 6428 has a defect for that.
        if (proactive == null
                && BfdPacket.isFrom(message, discriminator)
                && !connection.tunnel.local.equals(connection.tunnel.remote)) {
            return Discard.WRONG_SOURCE;
        }
        Authenticator authenticator = connection.pseudowire.authenticator();
        Discard fault = proactive == null
                ? receiver.receive(message, packet, authenticator)
                : proactive.receive(channelType, message, packet, authenticator);
        if (fault == null && packet.addressee() != 0) {
            connection.pseudowire.inspector.arrivedInPlace(CrossConnection.Evidence.BFD);
        }
        return fault;
    }

    /** Looks whether a BFD message that a connection has refused is for the session of another. */
    static void traceRefused(ProviderEdge edge, Connection arrivedOn, ByteBuf message, BfdPacket packet) {
        Connection owner = packet.read(message) ? edge.byDiscriminator.get(packet.addressee()) : null;
        if (owner == null || owner.equals(arrivedOn)) {
            return;
        }
        Authenticator authenticator = owner.pseudowire.authenticator();
        if (authenticator == null || authenticator.hasKey(message, packet)) {
            requireNonNull(owner.bfd).peerRefused();
            long interval = Math.max(packet.sendsEvery(), owner.config().bfd().requiredMinRx());
            owner.pseudowire.inspector.wentAstray(
                    CrossConnection.Evidence.BFD,
                    arrivedOn.pseudowire,
                    TimeUnit.MICROSECONDS.toNanos(MISSED_PACKETS * interval));
        }
    }

    void peerRefused() {
        session.peerRefused();
    }

    @Override
    public void transmit(BfdPacket packet) {
        if (type.needsAch()) {
            channel.sendBfd(proactive == null ? Ach.BFD : Ach.CC, packet, null);
        } else {
            channel.sendBfdInUdp(packet);
        }
    }

    @Override
    public void transmitCv(BfdPacket packet, MepId source) {
        channel.sendBfd(Ach.CV, packet, source);
    }

    @Override
    public void unexpectedSourceChanged() {
        connection.refresh();
    }

    @Override
    public void changed(BfdStatus next) {
        status = Optional.of(next);
        connection.refresh();
    }
}
