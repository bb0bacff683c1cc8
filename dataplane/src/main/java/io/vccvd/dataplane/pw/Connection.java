package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.status.StatusMessages;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.Selection;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One setting-up of a pseudowire: its labels, its selection and its BFD session, which all hold until it is closed. */
final class Connection implements StatusMessages.Owner {
    final Pseudowire pseudowire;
    final Tunnel tunnel;
    /** Without terms, it only waits for them. */
    final Optional<Terms> terms;

    final Setup setup;
    final Selection selection;
    final Framing framing;
    final ControlChannel channel;
    final Pings pings;
    final @Nullable BfdBinding bfd;

    /** The L2TPv3 cookie that packets must arrive with. */
    final byte[] cookie;

    /** The VLAN ID that the peer wants in the tag of a tagged pseudowire, or -1. */
    final int requestedVlan;

    private final @Nullable FrameSequence sequence;
    private final ProviderEdge edge;
    private PseudowireConfig config;
    private @Nullable StatusMessages statusMessages;
    private boolean open;

    Connection(Pseudowire pseudowire, ProviderEdge edge, PseudowireConfig config, Tunnel tunnel) {
        this.pseudowire = pseudowire;
        this.edge = edge;
        this.tunnel = tunnel;
        terms = pseudowire.negotiation().terms();
        this.config = terms.map(config::under).orElse(config);
        setup = this.config.setup();
        cookie = HexFormat.of().parseHex(setup instanceof Setup.StaticL2tp l2tp ? l2tp.localCookie() : "");
        selection = terms.map(agreed -> agreed.selection(config.interworking().statusTypesWhenSignalled()))
                .orElse(Selection.NONE);
        requestedVlan = terms.map(agreed -> agreed.requests().vlan().orElse(-1)).orElse(-1);
        sequence = terms.flatMap(agreed -> sequenceUnder(agreed, config.interworking()))
                .orElse(null);
        CcType selected = selection.channel().orElse(CcType.CONTROL_WORD);
        framing = terms.map(agreed -> Framing.of(tunnel, agreed, selected)).orElseGet(Framing.Unknown::new);
        channel = new ControlChannel(pseudowire, edge, tunnel, framing, config.legacyChannelType());
        pings = new Pings(this, edge);
        bfd = selection
                .bfd()
                .map(type -> new BfdBinding(this, edge, channel, type))
                .orElse(null);
    }

    private static Optional<FrameSequence> sequenceUnder(Terms terms, Interworking settings) {
        Sequencing numbering = terms.numbering(settings);
        boolean checks = terms.checksOrder(settings);
        FrameSequence.Format format =
                terms.numbers().isMpls() ? FrameSequence.Format.CONTROL_WORD : FrameSequence.Format.SUBLAYER;
        return numbering == Sequencing.NONE && !checks
                ? Optional.empty()
                : Optional.of(new FrameSequence(format, numbering, checks));
    }

    void open() {
        if (pseudowire.config().setup() instanceof Setup.StaticL2tp session) {
            edge.claimSession(session.inbound());
        }
        terms.ifPresent(
                agreed -> edge.connections(setup.isMpls()).put(agreed.numbers().inbound(), this));
        tunnel.riders.add(this);
        pings.open();
        configureStatusMessages();
        if (bfd != null) {
            bfd.start();
        }
        open = true;
        refresh();
    }

    void close() {
        open = false;
        // Within one change, another pseudowire may already have taken the label over.
        terms.ifPresent(agreed ->
                edge.connections(setup.isMpls()).remove(agreed.numbers().inbound(), this));
        tunnel.riders.remove(this);
        tunnel.setWitness(this, Optional.empty());
        pings.close();
        if (statusMessages != null) {
            if (pseudowire.config().statusRefresh().isEmpty()) {
                statusMessages.fallSilent();
            }
            statusMessages.stop();
        }
        if (bfd != null) {
            bfd.stop();
        }
    }

    void update(PseudowireConfig next) {
        PseudowireConfig before = config;
        config = terms.map(next::under).orElse(next);
        if (!before.statusRefresh().equals(next.statusRefresh())) {
            configureStatusMessages();
        }
        if (!before.periodicPing().equals(next.periodicPing()) || before.enabled() != next.enabled()) {
            pings.restartPeriodic();
        }
        if (bfd != null) {
            bfd.configure(next);
        }
        refresh();
    }

    /** Works the status out again after anything that it depends on has changed, and tells the peer what is news. */
    void refresh() {
        if (open) {
            tunnel.setWitness(this, bfdStatus());
            Faults local = pseudowire.publish(this).localFaults();
            if (statusMessages != null && sendsStatusMessages()) {
                statusMessages.announce(pseudowire.faultsToSignal());
            }
            if (bfd != null) {
                bfd.announce(local);
            }
            pseudowire.signalFaults();
        }
    }

    /** The control word or the sublayer for the next frame that is sent. */
    int wordFor(ByteBuf frame) {
        return sequence == null ? 0 : sequence.wordFor(frame);
    }

    /** Takes a customer's frame that came after a control word or a sublayer. */
    void deliver(int word, ByteBuf frame) {
        if (sequence == null
                || !pseudowire.hasCircuit()
                || sequence.accepts(word, config.interworking().resyncThreshold(), edge.scheduler.now())) {
            pseudowire.deliver(frame);
        } else {
            pseudowire.counters().count(Counter.ERRORS_IN);
            pseudowire.discard(Discard.OUT_OF_ORDER);
        }
    }

    PseudowireConfig config() {
        return config;
    }

    Optional<BfdStatus> bfdStatus() {
        return bfd == null ? Optional.empty() : bfd.status();
    }

    /** Whether what it sends on its control channel has an associated channel header. */
    boolean sendsAch() {
        return selection
                .channel()
                .filter(type -> type.hasAch(config.controlWord()))
                .isPresent();
    }

    Optional<String> unexpectedSource() {
        return bfd == null || bfd.proactive == null ? Optional.empty() : bfd.proactive.unexpectedSource();
    }

    Faults remoteFaults() {
        return new Faults(pseudowire.negotiation().remoteFaults().mask()
                | (statusMessages == null ? 0 : statusMessages.remote().mask())
                | (bfd == null ? 0 : bfd.remoteFaults().mask()));
    }

    /**
     * Returns why the message, which follows an associated channel header, was discarded, or null. The peer is heard even
     * if this end sends no such messages, unless LDP or BFD carries its status (RFC 6478 §4).
     */
    @Nullable
    Discard receiveStatus(ByteBuf message) {
        if (statusMessages == null) {
            if (!(pseudowire.config().setup() instanceof Setup.StaticMpls)
                    || (bfd != null && bfd.type.signalsStatus())) {
                return Discard.UNKNOWN_CHANNEL_TYPE;
            }
            statusMessages = new StatusMessages(0, edge.scheduler, this);
        }
        if (!pseudowire.statusPolicer.take(edge.scheduler.now())) {
            return Discard.RATE_LIMITED;
        }
        return statusMessages.receive(message) ? null : Discard.MALFORMED;
    }

    /** Starts or stops telling this end's faults in messages, as configured. What the peer has said is kept. */
    private void configureStatusMessages() {
        if (sendsStatusMessages()) {
            if (statusMessages == null) {
                statusMessages = new StatusMessages(0, edge.scheduler, this);
            }
            statusMessages.setRefresh(config.statusRefresh().getAsInt());
        } else if (statusMessages != null) {
            statusMessages.fallSilent();
        }
    }

    private boolean sendsStatusMessages() {
        return config.statusRefresh().isPresent() && pseudowire.config().setup() instanceof Setup.StaticMpls;
    }

    @Override
    public ByteBuf beginStatus() {
        ByteBuf out = channel.beginPacket();
        ((Framing.Labels) framing).writeStatus(out, IpPacket.NETWORK_CONTROL >> 5);
        return out;
    }

    @Override
    public void sendStatus() {
        channel.sendPacket(IpPacket.NETWORK_CONTROL);
    }

    @Override
    public void remoteStatusChanged() {
        refresh();
    }
}
