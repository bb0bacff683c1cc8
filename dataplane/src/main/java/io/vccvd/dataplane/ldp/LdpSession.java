package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpException.check;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** One TCP connection to a neighbour: its initialization, keepalives, framing and errors (RFC 5036 §2.5). */
final class LdpSession implements LdpNetwork.Listener {
    /** Hears what is not the session's own business. */
    interface Owner {
        void opened(Announcement announced);

        void received(Message message) throws LdpException;

        void ended(String reason, Ending ending);
    }

    enum Ending {
        /** The peer was heard, but the initialization failed. */
        REJECTED,
        /** It was operational, we had offered to help the peer restart, and then the connection broke or fell silent. */
        MAY_RESTART,
        /** Any other, such as one that either end chose. */
        FINAL
    }

    private enum State {
        AWAITING_INITIALIZATION,
        AWAITING_KEEPALIVE,
        OPERATIONAL,
        CLOSED
    }

    private static final int KEEPALIVE_SECONDS = 180;
    private static final long OPENING_TIME = TimeUnit.SECONDS.toNanos(15);
    /** So many bytes of returned TLVs fit in the smallest PDU that a peer may ask for. */
    private static final int MAX_RETURNED = 200;

    private final boolean active;
    private final boolean helpsRestart;
    private final InetAddress self;
    private final InetAddress peer;
    private final LdpNetwork.Stream stream;
    private final Scheduler scheduler;
    private final Owner owner;
    private final ByteBuf incoming = Unpooled.buffer();
    private final ByteBuf outgoing = Unpooled.buffer();
    private final Timer flushTimer;
    private final Timer keepaliveTimer;
    private final Timer silenceTimer;
    private State state = State.AWAITING_INITIALIZATION;
    private long keepaliveTime = OPENING_TIME;
    private int maxLength = Pdu.MAX_LENGTH;
    private int nextId = 1;
    private boolean heard;
    private Announcement announced = Announcement.NONE;

    LdpSession(
            InetAddress self,
            InetAddress peer,
            LdpNetwork.Stream stream,
            boolean active,
            boolean helpsRestart,
            Scheduler scheduler,
            Owner owner) {
        this.self = self;
        this.peer = peer;
        this.stream = stream;
        this.active = active;
        this.helpsRestart = helpsRestart;
        this.scheduler = scheduler;
        this.owner = owner;
        flushTimer = scheduler.actionTimer(this::flush);
        keepaliveTimer = scheduler.actionTimer(() -> send(Message.KEEPALIVE, List.of()));
        silenceTimer = scheduler.silenceTimer(() -> close(Status.KEEPALIVE_TIMER_EXPIRED));
    }

    void start() {
        silenceTimer.set(scheduler.now() + keepaliveTime);
        stream.listen(this);
        if (active) {
            sendInitialization();
        }
    }

    void requireOneHop(boolean required) {
        stream.requireOneHop(required);
    }

    private boolean isOperational() {
        return state == State.OPERATIONAL;
    }

    /** Queues a message, and returns its ID. Those that are queued together share a PDU. */
    int send(int type, List<Tlv> tlvs) {
        int id = nextId++;
        if (state != State.CLOSED) {
            ByteBuf message = new Message(type, false, id, tlvs).encode();
            if (Pdu.HEADER + outgoing.readableBytes() + message.readableBytes() > maxLength) {
                flush();
            }
            outgoing.writeBytes(message);
            if (!flushTimer.isSet()) {
                flushTimer.set(scheduler.now());
            }
        }
        return id;
    }

    /** Tells the peer why, and ends the session. */
    void close(Status status) {
        fail(new LdpException(status), Optional.empty());
    }

    /** Ends the session because the peer has opened another connection. */
    void supersede() {
        send(Message.NOTIFICATION, List.of(Status.SHUTDOWN.tlv()));
        flush();
        end(Status.describe(Status.SHUTDOWN.code()), true);
    }

    @Override
    public void received(ByteBuf bytes) {
        heard = true;
        incoming.writeBytes(bytes);
        try {
            for (Optional<Pdu> pdu = Pdu.read(incoming);
                    pdu.isPresent() && state != State.CLOSED;
                    pdu = Pdu.read(incoming)) {
                process(pdu.get());
            }
            incoming.discardReadBytes();
        } catch (LdpException e) {
            close(e.status());
        }
    }

    @Override
    public void closed(String reason) {
        end(reason, true);
    }

    private void process(Pdu pdu) throws LdpException {
        check(
                pdu.lsrId().equals(peer) && pdu.labelSpace() == 0,
                isOperational() ? Status.BAD_LDP_IDENTIFIER : Status.REJECTED_NO_HELLO);
        while (pdu.messages().isReadable() && state != State.CLOSED) {
            Message message = Message.read(pdu.messages());
            try {
                process(message);
            } catch (LdpException e) {
                fail(e, Optional.of(message));
            }
        }
        if (isOperational()) {
            silenceTimer.set(scheduler.now() + keepaliveTime);
        }
    }

    private void process(Message message) throws LdpException {
        if (!Message.isKnown(message.type())) {
            check(message.ignorable(), Status.UNKNOWN_MESSAGE_TYPE);
            return;
        }
        int status = message.type() == Message.NOTIFICATION
                ? message.require(Tlv.STATUS, 10).readInt()
                : 0;
        if ((status & Status.FATAL) != 0) {
            end("the peer said: " + Status.describe(status & Status.CODE_MASK), isSilence(status & Status.CODE_MASK));
            return;
        }
        boolean announces = message.type() == Message.INITIALIZATION || message.type() == Message.CAPABILITY;
        if (!announces && message.hasUnknownTlv()) {
            throw new LdpException(Status.UNKNOWN_TLV, message.unknownTlvs());
        }
        if (isOperational()) {
            owner.received(message);
        } else if (state == State.AWAITING_INITIALIZATION && message.type() == Message.INITIALIZATION) {
            announced = Announcement.read(message);
            accept(message.require(Tlv.SESSION_PARAMETERS, 14));
        } else if (state == State.AWAITING_KEEPALIVE && message.type() == Message.KEEPALIVE) {
            state = State.OPERATIONAL;
            owner.opened(announced);
        } else {
            check(message.type() == Message.NOTIFICATION, Status.SHUTDOWN);
        }
    }

    /** On Ethernet, labels go downstream unsolicited whatever the peer proposes (RFC 5036 §3.5.3). */
    private void accept(ByteBuf parameters) throws LdpException {
        check(parameters.readShort() == 1, Status.BAD_PROTOCOL_VERSION);
        int seconds = parameters.readUnsignedShort();
        check(seconds > 0, Status.BAD_KEEPALIVE_TIME);
        int length = parameters.skipBytes(2).readUnsignedShort();
        check(IpAddress.readV4(parameters).equals(self) && parameters.readShort() == 0, Status.REJECTED_NO_HELLO);
        keepaliveTime = TimeUnit.SECONDS.toNanos(Math.min(seconds, KEEPALIVE_SECONDS));
        maxLength = length <= 255 ? Pdu.MAX_LENGTH : Math.min(length, Pdu.MAX_LENGTH);
        if (!active) {
            sendInitialization();
        }
        state = State.AWAITING_KEEPALIVE;
        send(Message.KEEPALIVE, List.of());
    }

    private void sendInitialization() {
        List<Tlv> tlvs = new ArrayList<>(Announcement.own(helpsRestart));
        tlvs.addFirst(Tlv.of(
                Tlv.SESSION_PARAMETERS,
                out -> out.writeShort(1)
                        .writeShort(KEEPALIVE_SECONDS)
                        .writeShort(0)
                        .writeShort(Pdu.MAX_LENGTH)
                        .writeBytes(peer.getAddress())
                        .writeShort(0)));
        send(Message.INITIALIZATION, tlvs);
        flush();
    }

    private void fail(LdpException fault, Optional<Message> cause) {
        Status status = fault.status();
        // A capability that the peer cannot do without ends the session, though its status is not fatal (RFC 5561 §6,
        // §8).
        boolean ends = status.isFatal() || (status == Status.UNSUPPORTED_CAPABILITY && !isOperational());
        // A notification is never answered with another, unless that ends the session.
        if (status.isFatal()
                || cause.filter(message -> message.type() == Message.NOTIFICATION)
                        .isEmpty()) {
            Tlv returned = Tlv.of(Tlv.RETURNED_TLVS, out -> fault.culprits().forEach(tlv -> tlv.write(out)));
            int size = returned.value().readableBytes();
            send(
                    Message.NOTIFICATION,
                    size == 0 || size > MAX_RETURNED
                            ? List.of(status.about(cause))
                            : List.of(status.about(cause), returned.optional()));
        }
        if (ends) {
            flush();
            end(Status.describe(status.code()), isSilence(status.code()));
        }
    }

    private static boolean isSilence(int code) {
        return code == Status.HOLD_TIMER_EXPIRED.code() || code == Status.KEEPALIVE_TIMER_EXPIRED.code();
    }

    private void flush() {
        if (outgoing.isReadable() && state != State.CLOSED) {
            stream.write(new Pdu(self, 0, outgoing).encode());
            outgoing.clear();
            if (state != State.AWAITING_INITIALIZATION) {
                keepaliveTimer.set(scheduler.now() + keepaliveTime / 3);
            }
        }
    }

    private void end(String reason, boolean lost) {
        if (state != State.CLOSED) {
            Ending ending = Ending.FINAL;
            if (!isOperational() && heard) {
                ending = Ending.REJECTED;
            } else if (isOperational() && lost && helpsRestart) {
                ending = Ending.MAY_RESTART;
            }
            state = State.CLOSED;
            Stream.of(flushTimer, keepaliveTimer, silenceTimer).forEach(Timer::cancel);
            stream.close();
            owner.ended(reason, ending);
        }
    }
}
