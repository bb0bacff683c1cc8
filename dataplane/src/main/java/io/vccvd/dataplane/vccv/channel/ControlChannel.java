package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.forward.OamReceiver;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.status.Faults;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A pseudowire's control channel under one set of {@link ChannelTerms}: it starts and stops the protocols on it. */
public final class ControlChannel {
    private final ChannelSender sender;
    private final OamReceiver receiver;
    private final @Nullable BfdBinding bfd;
    private final @Nullable SbfdBinding sbfd;
    private final Pings pings;
    private final PingResponder responder;
    private final PingMonitor periodicPing;
    private final StatusBinding status;
    private ChannelSettings settings;

    ControlChannel(
            ChannelSettings settings,
            ChannelSender sender,
            OamReceiver receiver,
            @Nullable BfdBinding bfd,
            @Nullable SbfdBinding sbfd,
            Pings pings,
            PingResponder responder,
            PingMonitor periodicPing,
            StatusBinding status) {
        this.settings = settings;
        this.sender = sender;
        this.receiver = receiver;
        this.bfd = bfd;
        this.sbfd = sbfd;
        this.pings = pings;
        this.responder = responder;
        this.periodicPing = periodicPing;
        this.status = status;
    }

    /** What the pseudowire's entry in the forwarding table should hand its OAM to. */
    public OamReceiver receiver() {
        return receiver;
    }

    public void open() {
        responder.setEnabled(settings.enabled());
        pings.setEnabled(settings.enabled());
        responder.open();
        periodicPing.restart(pings, settings);
        status.setRefresh(settings.statusRefresh());
        if (bfd != null) {
            bfd.start();
        }
        if (sbfd != null) {
            sbfd.start();
        }
    }

    /**
     * Ends its pings, and tells the peer's BFD.
     *
     * @param withdrawStatus whether to clear the faults that status messages have told, since no more will be sent
     */
    public void close(boolean withdrawStatus) {
        responder.close();
        pings.setEnabled(false);
        pings.stopAll("the pseudowire was deleted, or set up again");
        status.stop(withdrawStatus);
        if (bfd != null) {
            bfd.stop();
        }
        if (sbfd != null) {
            sbfd.stop();
        }
    }

    /**
     * Tells the peer of this end's faults, by whichever protocol on the channel carries them.
     *
     * @param all every local fault, of which BFD can tell those of the circuit
     * @param signalled those that belong in a status message
     */
    public void announce(Faults all, Faults signalled) {
        status.announce(signalled);
        if (bfd != null) {
            bfd.announce(all);
        }
    }

    /** Sends into another tunnel from now on. All else in the header must be as the terms have it. */
    public void setHeader(PwHeader header) {
        sender.setHeader(header);
    }

    /** Takes the new names that its {@link TargetFecs} now give. Pings that asked for the old ones end; BFD goes on. */
    public void namesChanged() {
        responder.namesChanged();
        pings.stopAll("the pseudowire was given another PW ID or FEC");
        pings.end().endpoint().forgetPath();
        periodicPing.restart(pings, settings);
    }

    /** The faults that the peer has told on the channel. */
    public Faults remoteFaults() {
        return bfd == null
                ? status.remoteFaults()
                : new Faults(status.remoteFaults().mask() | bfd.remoteFaults().mask());
    }

    /** That of the BFD session or, if no BFD type was selected, of the S-BFD initiator. Empty if there is neither. */
    public Optional<BfdStatus> bfdStatus() {
        return bfd == null ? sbfdStatus() : bfd.status();
    }

    /** Empty unless this end is an initiator of Seamless BFD. */
    public Optional<BfdStatus> sbfdStatus() {
        return sbfd == null ? Optional.empty() : sbfd.status();
    }

    /** The inner source port of the session of {@link #bfdStatus}, or 0 unless it is in UDP. */
    public int bfdSourcePort() {
        if (bfd != null) {
            return bfd.sourcePort();
        }
        return sbfd == null ? 0 : sbfd.sourcePort();
    }

    /** Present while there is a mis-connectivity defect (RFC 6428): what gave it away. */
    public Optional<String> unexpectedSource() {
        return bfd == null ? Optional.empty() : bfd.unexpectedSource();
    }

    Segment segment() {
        return new Segment(pings);
    }

    void setSegments(int count) {
        sender.setSegments(count);
    }

    void configure(ChannelSettings next, @Nullable Authenticator authenticator) {
        ChannelSettings before = settings;
        settings = next;
        responder.setEnabled(next.enabled());
        pings.setEnabled(next.enabled());
        if (!before.statusRefresh().equals(next.statusRefresh())) {
            status.setRefresh(next.statusRefresh());
        }
        if (!before.periodicPing().equals(next.periodicPing()) || before.enabled() != next.enabled()) {
            periodicPing.restart(pings, next);
        }
        if (bfd != null) {
            bfd.configure(next, authenticator);
        }
        if (sbfd != null) {
            sbfd.configure(next, authenticator);
        }
    }

    /** Has a measurement run on this channel, under its present settings. */
    void carry(MeasurementBinding measurement) {
        measurement.follow(sender, settings);
    }

    Runnable ping(PingRequest request, int labelTtl, Pinger.Listener listener) {
        Optional<String> refusal = pings.refusal(request, labelTtl);
        if (refusal.isPresent()) {
            listener.ended(refusal);
            return () -> {};
        }
        PingRun run = pings.start(request, labelTtl, listener, Duration.ZERO);
        return () -> run.stop(Optional.of("it was cancelled"));
    }
}
