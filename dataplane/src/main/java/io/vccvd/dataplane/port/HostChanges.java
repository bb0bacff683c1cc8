package io.vccvd.dataplane.port;

import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Set;

/** What the kernel has announced on a socket from {@link Netlink#changes}: not the details, only where to look again. */
public final class HostChanges {
    /** The kinds of thing that can change. */
    public enum Kind {
        LINKS,
        ADDRESSES,
        /** Policy rules and next-hop objects too. */
        ROUTES,
        NEIGHBOURS
    }

    /** A routing daemon that loads a full table must not keep the reader here. */
    private static final int MOST_DATAGRAMS = 4096;

    private static final int DATAGRAM = 8192;

    private final Set<Kind> kinds = EnumSet.noneOf(Kind.class);
    private final Set<Integer> departed = new HashSet<>();
    private boolean incomplete;

    /** Takes what waits on the socket. */
    public void read(Port changes) {
        ByteBuffer datagram = Port.struct(DATAGRAM);
        for (int count = 0; count < MOST_DATAGRAMS; count++) {
            int size = changes.read(datagram);
            if (size == -Libc.EAGAIN || size == -Libc.EBADF) {
                return;
            }
            incomplete |= size < 0;
            NetlinkMessage.split(datagram, size).forEach(this::note);
        }
    }

    private void note(NetlinkMessage message) {
        if (message.type() == NetlinkMessage.DELETE_LINK) {
            departed.add(message.body().getInt(4));
        }
        kinds.add(
                switch (message.type()) {
                    case NetlinkMessage.NEW_LINK, NetlinkMessage.DELETE_LINK -> Kind.LINKS;
                    case NetlinkMessage.NEW_ADDRESS, NetlinkMessage.DELETE_ADDRESS -> Kind.ADDRESSES;
                    case NetlinkMessage.NEW_NEIGHBOUR, NetlinkMessage.DELETE_NEIGHBOUR, NetlinkMessage.GET_NEIGHBOUR ->
                        Kind.NEIGHBOURS;
                    default -> Kind.ROUTES;
                });
    }

    /** Whether any of these may have changed. After the socket has overflowed, anything may have. */
    public boolean touches(Set<Kind> interests) {
        return incomplete || !Collections.disjoint(kinds, interests);
    }

    /** Whether the interface with this index may have left, whether or not it has come back. */
    public boolean mayHaveLeft(int interfaceIndex) {
        return incomplete || departed.contains(interfaceIndex);
    }
}
