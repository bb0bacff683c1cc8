package io.vccvd.dataplane.port;

import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.OptionalLong;

/** The kernel's neighbour table, and word of changes to it and to the interfaces (rtnetlink). Not for the engine. */
public final class Netlink implements AutoCloseable {
    /** What the table says of a neighbour: its address if it is usable, and whether it should be confirmed again. */
    public record Neighbour(OptionalLong mac, boolean doubtful) {}

    private static final int AF_NETLINK = 16;
    private static final int LINKS_AND_NEIGHBOURS = 0x1 | 0x4;
    private static final int HEADER = 16;
    private static final int NEIGHBOUR_HEADER = 12;
    private static final int ERROR = 2;
    private static final int NEW_NEIGHBOUR = 28;
    private static final int GET_NEIGHBOUR = 30;
    private static final int REQUEST = 0x1;
    private static final int ACKNOWLEDGE = 0x4;
    private static final int CREATE = 0x400;
    private static final int DESTINATION = 1;
    private static final int LINK_ADDRESS = 2;
    private static final int USE = 0x1;

    /** Incomplete, reachable, delay, probe, noarp and permanent: the states in which the kernel needs no nudge. */
    private static final int SETTLED = 0x01 | 0x02 | 0x08 | 0x10 | 0x40 | 0x80;

    private final Port requests = Port.socket(AF_NETLINK, IpPorts.SOCK_RAW, 0, _ -> {});

    public Netlink() throws IOException {}

    /** A socket that becomes readable when an interface or a neighbour changes. */
    public static Port changes() throws IOException {
        return Port.socket(
                AF_NETLINK,
                IpPorts.SOCK_RAW,
                0,
                socket -> Libc.check(
                        socket.bind(
                                Port.struct(12).putShort(0, (short) AF_NETLINK).putInt(8, LINKS_AND_NEIGHBOURS)),
                        "follow the interfaces"));
    }

    /** Empties such a socket, and says whether anything but a neighbour may have changed. */
    public static boolean drain(Port changes) {
        ByteBuffer header = Port.struct(HEADER);
        boolean links = false;
        for (int size = changes.read(header);
                size != -Libc.EAGAIN && size != -Libc.EBADF;
                size = changes.read(header)) {
            links |= size < 0 || header.getShort(4) < NEW_NEIGHBOUR;
        }
        return links;
    }

    public Neighbour find(int interfaceIndex, InetAddress address) {
        ByteBuffer answer = exchange(GET_NEIGHBOUR, REQUEST, 0, interfaceIndex, address);
        if (answer.getShort(4) != NEW_NEIGHBOUR) {
            return new Neighbour(OptionalLong.empty(), true);
        }
        OptionalLong mac = OptionalLong.empty();
        for (int at = HEADER + NEIGHBOUR_HEADER; at < answer.getInt(0); at += (answer.getShort(at) + 3) & ~3) {
            if (answer.getShort(at + 2) == LINK_ADDRESS && answer.getShort(at) == 10) {
                mac = OptionalLong.of(Long.reverseBytes(answer.getLong(at + 4)) >>> 16);
            }
        }
        return new Neighbour(mac, (answer.getShort(HEADER + 8) & SETTLED) == 0);
    }

    /** Has the kernel resolve or confirm a neighbour, as it would if it had a packet for it. */
    public void use(int interfaceIndex, InetAddress address) {
        exchange(NEW_NEIGHBOUR, REQUEST | ACKNOWLEDGE | CREATE, USE, interfaceIndex, address);
    }

    /** The kernel checks the privilege before it looks at the request, so one for no interface finds out. */
    public void checkMayUse(InetAddress address) throws IOException {
        ByteBuffer answer = exchange(NEW_NEIGHBOUR, REQUEST | ACKNOWLEDGE, USE, 0, address);
        if (answer.getShort(4) == ERROR && answer.getInt(HEADER) == -Libc.EPERM) {
            Libc.check(-Libc.EPERM, "resolve the next hop", "CAP_NET_ADMIN, or a next-hop-mac");
        }
    }

    /** The kernel answers before the write returns. */
    private synchronized ByteBuffer exchange(
            int type, int flags, int neighbourFlags, int interfaceIndex, InetAddress address) {
        byte[] bytes = address.getAddress();
        ByteBuffer request = Port.struct(HEADER + NEIGHBOUR_HEADER + 4 + bytes.length);
        request.putInt(request.capacity())
                .putShort((short) type)
                .putShort((short) flags)
                .putLong(0);
        request.putInt(IpPorts.family(address))
                .putInt(interfaceIndex)
                .putShort((short) 0)
                .putShort((short) neighbourFlags);
        request.putShort((short) (4 + bytes.length))
                .putShort((short) DESTINATION)
                .put(bytes);
        ByteBuffer answer = Port.struct(512);
        if (requests.write(request) > 0) {
            requests.read(answer);
        }
        return answer;
    }

    @Override
    public void close() {
        requests.close();
    }
}
