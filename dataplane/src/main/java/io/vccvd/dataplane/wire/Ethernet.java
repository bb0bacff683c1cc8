package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;

/** The layout of an Ethernet frame, without its frame check sequence. */
public final class Ethernet {
    public static final int ADDRESSES = 12;
    public static final int HEADER = 14;
    public static final int TAG = 4;
    public static final int SHORTEST = 60;

    public static final int IPV4 = 0x0800;
    public static final int ARP = 0x0806;
    public static final int VLAN = 0x8100;
    public static final int IPV6 = 0x86DD;
    public static final int MPLS = 0x8847;
    public static final int SERVICE_VLAN = 0x88A8;

    public static final int VLAN_ID_MASK = 0x0FFF;

    /** How many tags a frame may have beyond its MTU. */
    private static final int FREE_TAGS = 3;

    /** PAUSE and its kin, which belong to one link. */
    public static final int MAC_CONTROL = 0x8808;

    private Ethernet() {}

    /** Whether the type that follows a frame's addresses is this one. */
    public static boolean hasType(ByteBuf frame, int type) {
        return frame.readableBytes() >= HEADER && frame.getUnsignedShort(frame.readerIndex() + ADDRESSES) == type;
    }

    public static boolean isTag(int type) {
        return type == VLAN || type == SERVICE_VLAN;
    }

    /** Where the payload starts, after any VLAN tags, in the frame that is a buffer's readable bytes. */
    public static int payload(ByteBuf frame) {
        int type = frame.readerIndex() + ADDRESSES;
        for (int tags = 0;
                tags < FREE_TAGS && type + TAG + 2 <= frame.writerIndex() && isTag(frame.getUnsignedShort(type));
                tags++) {
            type += TAG;
        }
        return type + 2;
    }

    /** The VLAN of the outermost tag, or -1 if there is none. */
    public static int vlan(ByteBuf frame) {
        int type = frame.readerIndex() + ADDRESSES;
        boolean tagged = frame.readableBytes() >= HEADER + TAG && isTag(frame.getUnsignedShort(type));
        return tagged ? frame.getUnsignedShort(type + 2) & VLAN_ID_MASK : -1;
    }
}
