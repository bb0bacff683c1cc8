package io.vccvd.dataplane.bfd;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.Nullable;

/** The control packet of RFC 5880 §4.1, as a reusable holder of its fields. Intervals are in microseconds. */
public final class BfdPacket {
    /** The destination port of BFD in IP and UDP (RFC 5881 §4). */
    public static final int UDP_PORT = 3784;

    /** The port of a Seamless BFD reflector (RFC 7881 §2). */
    public static final int SBFD_UDP_PORT = 7784;

    static final int POLL = 0x20;
    static final int FINAL = 0x10;
    static final int AUTHENTICATED = 0x04;
    static final int DEMAND = 0x02;
    static final int MULTIPOINT = 0x01;

    static final int SIZE = 24;

    private static final int VERSION = 1;

    Diagnostic diagnostic = Diagnostic.NONE;
    BfdState state = BfdState.DOWN;
    int flags;
    int multiplier;
    int length;
    int myDiscriminator;
    int yourDiscriminator;
    long desiredMinTx;
    long requiredMinRx;

    /** Reads the readable bytes, and says whether they pass those checks of §6.8.6 that need no session. */
    public boolean read(ByteBuf in) {
        int at = in.readerIndex();
        if (in.readableBytes() < SIZE || in.getUnsignedByte(at) >> 5 != VERSION) {
            return false;
        }
        diagnostic = Diagnostic.of(in.getByte(at) & 0x1F);
        state = BfdState.of(in.getUnsignedByte(at + 1) >> 6);
        flags = in.getByte(at + 1) & 0x3F;
        multiplier = in.getUnsignedByte(at + 2);
        length = in.getUnsignedByte(at + 3);
        myDiscriminator = in.getInt(at + 4);
        yourDiscriminator = in.getInt(at + 8);
        desiredMinTx = in.getUnsignedInt(at + 12);
        requiredMinRx = in.getUnsignedInt(at + 16);
        return length >= (has(AUTHENTICATED) ? SIZE + 2 : SIZE)
                && length <= in.readableBytes()
                && multiplier != 0
                && !has(MULTIPOINT)
                && myDiscriminator != 0
                && (yourDiscriminator != 0 || state.isDown());
    }

    /** Appends the packet. Required Min Echo RX is 0: VCCV has no echo function. */
    public void write(ByteBuf out) {
        out.writeByte(VERSION << 5 | diagnostic.code());
        out.writeByte(state.ordinal() << 6 | flags);
        out.writeByte(multiplier).writeByte(SIZE);
        out.writeInt(myDiscriminator).writeInt(yourDiscriminator);
        out.writeInt((int) desiredMinTx).writeInt((int) requiredMinRx).writeInt(0);
    }

    /** Appends the packet, its authentication section if any, and after that a CV message's MEP-ID (RFC 6428 §3.5). */
    public void write(ByteBuf out, @Nullable Authenticator authenticator, @Nullable MepId source) {
        int start = out.writerIndex();
        write(out);
        if (authenticator != null) {
            authenticator.sign(out, start);
        }
        if (source != null) {
            source.write(out);
        }
    }

    /** Whether the readable bytes, valid or not, have a My Discriminator. */
    public static boolean isFrom(ByteBuf in, int discriminator) {
        return in.readableBytes() >= SIZE && in.getInt(in.readerIndex() + 4) == discriminator;
    }

    /** The session that the sender hears and is trying to bring or keep Up, or 0. */
    public int addressee() {
        return state == BfdState.ADMIN_DOWN ? 0 : yourDiscriminator;
    }

    /** The sender's Desired Min TX Interval. */
    public long sendsEvery() {
        return desiredMinTx;
    }

    /** Whether, as a packet of Seamless BFD, it is from an initiator: only those set the Demand bit (RFC 7880 §6.2). */
    @Internal
    public boolean isSbfdRequest() {
        return has(DEMAND);
    }

    public boolean isAuthenticated() {
        return has(AUTHENTICATED);
    }

    boolean has(int flag) {
        return (flags & flag) != 0;
    }
}
