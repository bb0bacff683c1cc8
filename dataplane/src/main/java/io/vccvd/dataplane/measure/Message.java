package io.vccvd.dataplane.measure;

import io.netty.buffer.ByteBuf;

/**
 * The fixed part of a query or a response, in any of the three formats of RFC 6374 §3.1 to §3.3. A field that the format
 * lacks is zero. The origin time stamp of a loss message and its format are held as the first stamp and the querier's format.
 *
 * @param flags {@link #RESPONSE} and {@link #ONE_CLASS}
 * @param dataFlags {@link #WIDE} and {@link #OCTETS}
 * @param session the session identifier and the DS field, as one word
 */
record Message(
        QueryType type,
        int version,
        int flags,
        int code,
        int dataFlags,
        Formats formats,
        int session,
        Slots stamps,
        Slots counters) {
    /** The flags R and T. */
    static final int RESPONSE = 8;

    static final int ONE_CLASS = 4;

    /** The data format flags X and B. */
    static final int WIDE = 8;

    static final int OCTETS = 4;

    /** The session identifier is above the six bits of the DS field. */
    static final int DS_BITS = 6;

    /** Where every format has its first time stamp. */
    static final int FIRST_STAMP = 12;

    static final int FOURTH_STAMP = FIRST_STAMP + 3 * Long.BYTES;

    private static final int LENGTH = 2;
    private static final int SLOTS_SIZE = 4 * Long.BYTES;

    /** The fields QTF, RTF and RPTF. */
    record Formats(int querier, int responder, int preferred) {}

    /** Time stamps or counters 1 to 4. A sender writes the first, and a responder returns the query's in the last two. */
    record Slots(long first, long second, long third, long fourth) {
        static final Slots EMPTY = new Slots(0, 0, 0, 0);

        static Slots read(ByteBuf in) {
            return new Slots(in.readLong(), in.readLong(), in.readLong(), in.readLong());
        }

        void write(ByteBuf out) {
            out.writeLong(first).writeLong(second).writeLong(third).writeLong(fourth);
        }
    }

    static int fixedSize(QueryType type) {
        return FIRST_STAMP + (type.hasDelay() ? SLOTS_SIZE : Long.BYTES) + (type.hasLoss() ? SLOTS_SIZE : 0);
    }

    /** The length that the message at the reader index claims, with its TLVs. Ethernet may have padded the packet beyond it. */
    static int claimedLength(ByteBuf in) {
        return in.getUnsignedShort(in.readerIndex() + LENGTH);
    }

    /** Reads {@link #fixedSize} bytes, which must be there. Reserved bits are ignored. */
    static Message read(QueryType type, ByteBuf in) {
        int first = in.readInt();
        int second = in.readInt();
        int formats = type.hasLoss() ? second << 4 : second;
        return new Message(
                type,
                first >>> 28,
                (first >> 24) & (RESPONSE | ONE_CLASS),
                (first >> 16) & 0xFF,
                type.hasLoss() ? (second >>> 28) & (WIDE | OCTETS) : 0,
                type.hasDelay()
                        ? new Formats(formats >>> 28, (formats >> 24) & 0xF, (formats >> 20) & 0xF)
                        : new Formats(formats >>> 28, 0, 0),
                in.readInt(),
                type.hasDelay() ? Slots.read(in) : new Slots(in.readLong(), 0, 0, 0),
                type.hasLoss() ? Slots.read(in) : Slots.EMPTY);
    }

    /** Appends the message, and a block of TLVs. */
    void write(ByteBuf out, ByteBuf tlvs) {
        int word = formats.querier() << 28 | formats.responder() << 24 | formats.preferred() << 20;
        out.writeByte(version << 4 | flags)
                .writeByte(code)
                .writeShort(fixedSize(type) + tlvs.readableBytes())
                .writeInt(type.hasLoss() ? dataFlags << 28 | word >>> 4 : word)
                .writeInt(session);
        if (type.hasDelay()) {
            stamps.write(out);
        } else {
            out.writeLong(stamps.first());
        }
        if (type.hasLoss()) {
            counters.write(out);
        }
        out.writeBytes(tlvs, tlvs.readerIndex(), tlvs.readableBytes());
    }

    boolean isResponse() {
        return (flags & RESPONSE) != 0;
    }

    boolean isOfOneClass() {
        return (flags & ONE_CLASS) != 0;
    }

    boolean hasWideCounters() {
        return (dataFlags & WIDE) != 0;
    }

    boolean countsOctets() {
        return (dataFlags & OCTETS) != 0;
    }

    /** The MPLS traffic class that the DS field stands for, or 0 if the measurement is not of one class. */
    int trafficClass() {
        return isOfOneClass() ? (session >> 3) & 7 : 0;
    }

    /** In a response, the time stamp of its query. */
    long queryStamp() {
        return type.hasDelay() ? stamps.third() : stamps.first();
    }
}
