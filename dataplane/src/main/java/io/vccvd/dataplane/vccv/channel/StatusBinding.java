package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.status.StatusMessages;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The status messages of a static pseudowire (RFC 6478) on its control channel. */
final class StatusBinding implements StatusMessages.Owner {
    private final ChannelSender sender;
    private final boolean alwaysListens;
    private final Policers policers;
    private final Scheduler scheduler;
    private final VccvEndpoint.Owner owner;
    private boolean sends;

    /** Made when the first message is to be sent or has come, since most pseudowires never have one. */
    private @Nullable StatusMessages messages;

    /** With {@code alwaysListens}, the peer's messages are obeyed even while this end sends none (RFC 6478 §4). */
    StatusBinding(
            ChannelSender sender,
            boolean alwaysListens,
            Policers policers,
            Scheduler scheduler,
            VccvEndpoint.Owner owner) {
        this.sender = sender;
        this.alwaysListens = alwaysListens;
        this.policers = policers;
        this.scheduler = scheduler;
        this.owner = owner;
    }

    /** Starts to tell this end's faults every so many seconds or, with none, stops. What the peer has said is kept. */
    void setRefresh(OptionalInt seconds) {
        sends = seconds.isPresent();
        if (sends) {
            messages().setRefresh(seconds.getAsInt());
        } else if (messages != null) {
            messages.fallSilent();
        }
    }

    void announce(Faults faults) {
        if (sends) {
            messages().announce(faults);
        }
    }

    Faults remoteFaults() {
        return messages == null ? Faults.NONE : messages.remote();
    }

    /** With {@code withdraw}, the peer is first told that this end has no faults. */
    void stop(boolean withdraw) {
        if (messages != null) {
            if (withdraw) {
                messages.fallSilent();
            }
            messages.stop();
        }
    }

    /** Takes what follows the associated channel header, and returns why it was discarded, or null. */
    @Nullable
    Discard receive(ByteBuf message) {
        if (messages == null && !alwaysListens) {
            return Discard.UNKNOWN_CHANNEL_TYPE;
        } else if (!policers.admitStatusMessage()) {
            return Discard.RATE_LIMITED;
        }
        return messages().receive(message) ? null : Discard.MALFORMED;
    }

    private StatusMessages messages() {
        if (messages == null) {
            messages = new StatusMessages(0, scheduler, this);
        }
        return messages;
    }

    @Override
    public ByteBuf beginStatus() {
        return sender.beginStatus();
    }

    @Override
    public void sendStatus() {
        sender.sendStatus();
    }

    @Override
    public void remoteStatusChanged() {
        owner.channelChanged();
    }
}
