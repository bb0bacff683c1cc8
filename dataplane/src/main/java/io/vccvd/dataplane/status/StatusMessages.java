package io.vccvd.dataplane.status;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Sends this end's faults in PW OAM messages until they are known, and keeps the peer's (RFC 6478 §5). */
public final class StatusMessages {
    /** Where messages and news go. */
    public interface Owner {
        /** Returns a buffer in which the message is to follow the associated channel header. */
        ByteBuf beginStatus();

        void sendStatus();

        void remoteStatusChanged();
    }

    private static final int HEADER = 4;
    private static final int STATUS_TLV = 0x096A;
    private static final int TLV_TYPE_MASK = 0x3FFF;
    private static final int ACKNOWLEDGEMENT = 0x80;
    private static final int QUICK_REPEATS = 2;
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final Scheduler scheduler;
    private final Owner owner;
    private final Timer repeatTimer;
    private final Timer expiryTimer;
    private int refreshSeconds;
    private int repeatsLeft;
    /** Null while this end only listens. */
    private @Nullable Faults local;

    private Faults remote = Faults.NONE;

    public StatusMessages(int refreshSeconds, Scheduler scheduler, Owner owner) {
        this.refreshSeconds = refreshSeconds;
        this.scheduler = scheduler;
        this.owner = owner;
        repeatTimer = scheduler.actionTimer(this::send);
        expiryTimer = scheduler.silenceTimer(() -> learn(Faults.NONE));
    }

    public Faults remote() {
        return remote;
    }

    /** The first status is sent even if it is clear, since the peer may remember a fault from before a restart. */
    public void announce(Faults faults) {
        if (!faults.equals(local)) {
            local = faults;
            repeatsLeft = QUICK_REPEATS;
            send();
        }
    }

    /** Tells the peer the new interval. What the peer has said is kept, since it need not repeat that soon. */
    public void setRefresh(int seconds) {
        refreshSeconds = seconds;
        if (local != null) {
            repeatsLeft = QUICK_REPEATS;
            send();
        }
    }

    /** Goes on listening, but tells nothing more. The peer is not left with a fault that nothing would ever clear. */
    public void fallSilent() {
        if (local != null) {
            announce(Faults.NONE);
            local = null;
            repeatTimer.cancel();
        }
    }

    public void stop() {
        repeatTimer.cancel();
        expiryTimer.cancel();
    }

    /** Processes the message that follows an associated channel header, and says whether it had a status. */
    public boolean receive(ByteBuf message) {
        if (message.readableBytes() < HEADER) {
            return false;
        }
        int start = message.readerIndex();
        int end = start + HEADER + message.getUnsignedByte(start + 2);
        for (int at = start + HEADER;
                end <= message.writerIndex() && at + 8 <= end;
                at += 4 + message.getUnsignedShort(at + 2)) {
            if ((message.getUnsignedShort(at) & TLV_TYPE_MASK) == STATUS_TLV && message.getUnsignedShort(at + 2) == 4) {
                Faults faults = new Faults(message.getInt(at + 4));
                if ((message.getByte(start + 3) & ACKNOWLEDGEMENT) == 0) {
                    told(faults, message.getUnsignedShort(start));
                } else if (faults.equals(local)) {
                    acknowledged(message.getUnsignedShort(start));
                }
                return true;
            }
        }
        return false;
    }

    private void told(Faults faults, int seconds) {
        boolean clear = faults.equals(Faults.NONE);
        write(faults, clear ? 0 : seconds, ACKNOWLEDGEMENT);
        if (clear || seconds == 0) {
            expiryTimer.cancel();
        } else {
            expiryTimer.set(scheduler.now() + seconds * SECOND * 7 / 2);
        }
        // Anything but a refresh may come from a peer that has restarted, and has forgotten ours.
        if ((clear || !faults.equals(remote)) && local != null && !Faults.NONE.equals(local) && repeatsLeft <= 0) {
            send();
        }
        learn(faults);
    }

    /** A shorter interval that the peer asks for is used from the next message on. */
    private void acknowledged(int seconds) {
        repeatsLeft = 0;
        scheduleRefresh();
        refreshSeconds = seconds > 0 ? Math.min(seconds, refreshSeconds) : refreshSeconds;
    }

    private void learn(Faults faults) {
        if (!faults.equals(remote)) {
            remote = faults;
            owner.remoteStatusChanged();
        }
    }

    private void send() {
        write(requireNonNull(local), refreshSeconds, 0);
        if (repeatsLeft > 0) {
            repeatsLeft--;
            repeatTimer.set(scheduler.now() + SECOND);
        } else {
            scheduleRefresh();
        }
    }

    private void scheduleRefresh() {
        if (Faults.NONE.equals(local)) {
            repeatTimer.cancel();
        } else {
            long interval = refreshSeconds * SECOND;
            repeatTimer.set(scheduler.now() + interval - scheduler.random().nextLong(interval / 10));
        }
    }

    private void write(Faults faults, int seconds, int flags) {
        owner.beginStatus()
                .writeShort(seconds)
                .writeByte(8)
                .writeByte(flags)
                .writeShort(STATUS_TLV)
                .writeShort(4)
                .writeInt(faults.mask());
        owner.sendStatus();
    }
}
