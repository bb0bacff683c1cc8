package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdSession;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.ping.PseudowireFec;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.IpAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One setting-up of a pseudowire: its labels, its selection and its BFD session, which all hold until it is closed. */
final class Connection implements BfdSession.Owner {
    final Pseudowire pseudowire;
    final int inLabel;
    final PseudowireFec fec;

    private final ProviderEdge edge;
    private final Selection selection;
    private final @Nullable ControlChannel channel;
    private final @Nullable CvType bfdType;
    private final int discriminator;
    private final @Nullable BfdSession session;

    private PseudowireConfig config;
    private Tunnel tunnel;
    private Optional<BfdStatus> bfdStatus = Optional.empty();

    Connection(Pseudowire pseudowire, ProviderEdge edge, PseudowireConfig config, Tunnel tunnel) {
        this.pseudowire = pseudowire;
        this.edge = edge;
        this.config = config;
        this.tunnel = tunnel;
        Setup.StaticMpls labels = (Setup.StaticMpls) config.setup();
        inLabel = labels.inLabel();
        fec = new PseudowireFec(
                IpAddress.of(tunnel.config().localAddress()),
                IpAddress.of(tunnel.config().remoteAddress()),
                (int) config.pwId(),
                config.pwType());
        selection = Selection.of(config.capabilities(), config.capabilities(), config.controlWord(), false);
        channel = selection
                .channel()
                .map(type -> new ControlChannel(pseudowire, edge, config, tunnel, type, labels.outLabel()))
                .orElse(null);
        bfdType = selection.bfd().orElse(null);
        discriminator = bfdType == null ? 0 : edge.takeDiscriminator();
        session = bfdType == null ? null : new BfdSession(discriminator, bfdParameters(config), edge.scheduler, this);
    }

    void open() {
        edge.byLabel.put(inLabel, this);
        edge.fecs.add(fec);
        if (session == null) {
            pseudowire.publish(this, bfdStatus);
        } else {
            session.start();
        }
    }

    /** Returns the last status of the BFD session, if there was one. */
    Optional<BfdStatus> close() {
        // Within one change, another pseudowire may already have taken the label over.
        edge.byLabel.remove(inLabel, this);
        edge.fecs.remove(fec);
        edge.releaseDiscriminator(discriminator);
        return Optional.ofNullable(session).map(BfdSession::stop);
    }

    boolean canBecome(PseudowireConfig next, Tunnel nextTunnel) {
        return config.isSameConnection(next) && tunnel.equals(nextTunnel);
    }

    void update(PseudowireConfig next, Tunnel nextTunnel) {
        config = next;
        tunnel = nextTunnel;
        if (session != null) {
            session.configure(bfdParameters(next));
        }
        pseudowire.publish(this, bfdStatus);
    }

    /** A disabled pseudowire holds its session in AdminDown (RFC 6310 §6.1.3). */
    private static BfdParameters bfdParameters(PseudowireConfig config) {
        return config.enabled() ? config.bfd() : config.bfd().withAdminDown(true);
    }

    @Override
    public void transmit(BfdPacket packet) {
        channel().sendBfd(packet, !requireNonNull(bfdType).needsAch());
    }

    @Override
    public void changed(BfdStatus status) {
        bfdStatus = Optional.of(status);
        pseudowire.publish(this, bfdStatus);
    }

    PseudowireConfig config() {
        return config;
    }

    Tunnel tunnel() {
        return tunnel;
    }

    Selection selection() {
        return selection;
    }

    /** The channel to send on. There is one whenever a CV type was selected. */
    ControlChannel channel() {
        return requireNonNull(channel);
    }

    /** The session, if the selected BFD type has this encapsulation. */
    @Nullable
    BfdSession session(boolean inUdp) {
        return bfdType != null && bfdType.needsAch() != inUdp ? session : null;
    }

    int bfdSourcePort() {
        return session(true) == null ? 0 : channel().bfdSourcePort();
    }
}
