package io.vccvd.dataplane.port;

import io.vccvd.dataplane.Internal;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** The kernel's addresses, routes and neighbours, and word of changes to them (rtnetlink). Not for the engine. */
public final class Netlink implements AutoCloseable {
    /** What the table says of a neighbour: its address if it is usable, and whether it should be confirmed again. */
    public record Neighbour(OptionalLong mac, boolean doubtful) {}

    /** Where a route leads. Without a gateway, the destination is on the link. */
    public record NextHop(int interfaceIndex, Optional<InetAddress> gateway) {}

    /** An address of an interface. */
    public record Address(int interfaceIndex, InetAddress address) {}

    private static final int AF_NETLINK = 16;
    /** Links and neighbours; addresses, routes and rules of IPv4; the same of IPv6; next-hop objects. */
    private static final int GROUPS = 0x1 | 0x4 | 0x10 | 0x40 | 0x80 | 0x100 | 0x400 | 0x4_0000 | 0x8000_0000;

    private static final int LARGEST_DATAGRAM = 32_768;
    private static final int REQUEST = 0x1;
    private static final int ACKNOWLEDGE = 0x4;
    private static final int DUMP = 0x300;
    private static final int CREATE = 0x400;

    private static final int LINK_HEADER = 16;
    private static final int MASTER = 10;

    private static final int TENTATIVE = 0x40;
    private static final int ADDRESS_HEADER = 8;
    private static final int ADDRESS = 1;
    private static final int LOCAL = 2;

    private static final int ROUTE_HEADER = 12;
    private static final int UNICAST = 1;
    private static final int DESTINATION = 1;
    private static final int SOURCE = 2;
    private static final int OUT_INTERFACE = 4;
    private static final int GATEWAY = 5;
    /** A gateway of the other IP version, as BGP over unnumbered links has. */
    private static final int VIA = 18;

    private static final int NEIGHBOUR_HEADER = 12;
    private static final int LINK_ADDRESS = 2;
    private static final int USE = 0x1;
    /** Incomplete, reachable, delay, probe, noarp and permanent: the states in which the kernel needs no nudge. */
    private static final int SETTLED = 0x01 | 0x02 | 0x08 | 0x10 | 0x40 | 0x80;

    private final Port requests = Port.socket(AF_NETLINK, IpPorts.SOCK_RAW, 0, _ -> {});
    private final ByteBuffer answer = Port.struct(LARGEST_DATAGRAM);

    public Netlink() throws IOException {}

    /** A socket that becomes readable when an interface, an address, a route or a neighbour changes. */
    public static Port changes() throws IOException {
        return Port.socket(AF_NETLINK, IpPorts.SOCK_RAW, 0, socket -> {
            socket.enlargeBuffers();
            Libc.check(
                    socket.bind(Port.struct(12).putShort(0, (short) AF_NETLINK).putInt(8, GROUPS)),
                    "follow the interfaces");
        });
    }

    /** Empties such a socket, and says whether anything but a neighbour may have changed. */
    public static boolean drain(Port changes) {
        HostChanges found = new HostChanges();
        found.read(changes);
        return found.touches(EnumSet.complementOf(EnumSet.of(HostChanges.Kind.NEIGHBOURS)));
    }

    /** The index of the bridge or bond that an interface is a port of, or else its own. */
    public int masterOf(int interfaceIndex) {
        return ask(
                        new NetlinkMessage(
                                NetlinkMessage.GET_LINK,
                                Port.struct(LINK_HEADER).putInt(4, interfaceIndex)),
                        NetlinkMessage.NEW_LINK)
                .flatMap(link -> link.attribute(LINK_HEADER, MASTER))
                .map(master -> master.getInt(0))
                .orElse(interfaceIndex);
    }

    /** Every address of every interface. */
    public List<Address> addresses() {
        return addressesWithout(0);
    }

    /** Without the IPv6 addresses that are still being checked for duplicates, or have failed that check. */
    @Internal
    public List<Address> usableAddresses() {
        return addressesWithout(TENTATIVE);
    }

    private List<Address> addressesWithout(int flags) {
        return exchange(new NetlinkMessage(NetlinkMessage.GET_ADDRESS, Port.struct(ADDRESS_HEADER)), REQUEST | DUMP)
                .stream()
                .filter(message -> message.type() == NetlinkMessage.NEW_ADDRESS
                        && (message.body().get(2) & flags) == 0)
                .flatMap(message -> message
                        .attribute(ADDRESS_HEADER, LOCAL)
                        .or(() -> message.attribute(ADDRESS_HEADER, ADDRESS))
                        .flatMap(value -> addressIn(value, 0))
                        .map(address -> new Address(message.body().getInt(4), address))
                        .stream())
                .toList();
    }

    /** The way that a packet would take from an address or, if the host lacks that address, from any. */
    public Optional<NextHop> route(InetAddress from, InetAddress to) {
        byte bits = (byte) (to.getAddress().length * Byte.SIZE);
        NetlinkMessage fromAny = new NetlinkMessage(
                        NetlinkMessage.GET_ROUTE,
                        Port.struct(ROUTE_HEADER)
                                .put(0, (byte) IpPorts.family(to))
                                .put(1, bits))
                .with(DESTINATION, to.getAddress());
        NetlinkMessage fromOurs = fromAny.with(SOURCE, from.getAddress());
        fromOurs.body().put(2, bits);
        return ask(fromOurs, NetlinkMessage.NEW_ROUTE)
                .or(() -> ask(fromAny, NetlinkMessage.NEW_ROUTE))
                .filter(route -> route.body().get(7) == UNICAST)
                .flatMap(route -> route.attribute(ROUTE_HEADER, OUT_INTERFACE)
                        .map(index -> new NextHop(index.getInt(0), gatewayOf(route))));
    }

    private static Optional<InetAddress> gatewayOf(NetlinkMessage route) {
        return route.attribute(ROUTE_HEADER, GATEWAY)
                .flatMap(value -> addressIn(value, 0))
                .or(() -> route.attribute(ROUTE_HEADER, VIA).flatMap(value -> addressIn(value, Short.BYTES)));
    }

    private static Optional<InetAddress> addressIn(ByteBuffer value, int start) {
        try {
            byte[] bytes = new byte[value.capacity() - start];
            value.get(start, bytes);
            return Optional.of(InetAddress.getByAddress(bytes));
        } catch (UnknownHostException _) {
            // Another family's.
            return Optional.empty();
        }
    }

    public Neighbour find(int interfaceIndex, InetAddress address) {
        return ask(neighbour(NetlinkMessage.GET_NEIGHBOUR, 0, interfaceIndex, address), NetlinkMessage.NEW_NEIGHBOUR)
                .map(entry -> new Neighbour(
                        entry.attribute(NEIGHBOUR_HEADER, LINK_ADDRESS).filter(mac -> mac.capacity() == 6).stream()
                                .mapToLong(mac -> Long.reverseBytes(
                                                Port.struct(8).put(mac).getLong(0))
                                        >>> 16)
                                .findAny(),
                        (entry.body().getShort(8) & SETTLED) == 0))
                .orElse(new Neighbour(OptionalLong.empty(), true));
    }

    /** Has the kernel resolve or confirm a neighbour, as it would if it had a packet for it. */
    public void use(int interfaceIndex, InetAddress address) {
        exchange(neighbour(NetlinkMessage.NEW_NEIGHBOUR, USE, interfaceIndex, address), REQUEST | ACKNOWLEDGE | CREATE);
    }

    /** The kernel checks the privilege before it looks at the request, so one for no interface finds out. */
    public void checkMayUse(InetAddress address) throws IOException {
        for (NetlinkMessage reply :
                exchange(neighbour(NetlinkMessage.NEW_NEIGHBOUR, USE, 0, address), REQUEST | ACKNOWLEDGE)) {
            if (reply.type() == NetlinkMessage.ERROR && reply.body().getInt(0) == -Libc.EPERM) {
                Libc.check(-Libc.EPERM, "resolve the next hop", "CAP_NET_ADMIN, or a next-hop-mac");
            }
        }
    }

    private static NetlinkMessage neighbour(int type, int flags, int interfaceIndex, InetAddress address) {
        return new NetlinkMessage(
                        type,
                        Port.struct(NEIGHBOUR_HEADER)
                                .putInt(0, IpPorts.family(address))
                                .putInt(4, interfaceIndex)
                                .put(10, (byte) flags))
                .with(DESTINATION, address.getAddress());
    }

    private Optional<NetlinkMessage> ask(NetlinkMessage request, int answerType) {
        return exchange(request, REQUEST).stream()
                .filter(reply -> reply.type() == answerType)
                .findFirst();
    }

    /** The kernel answers before the write returns, and makes each part of a dump as the one before is read. */
    private synchronized List<NetlinkMessage> exchange(NetlinkMessage request, int flags) {
        List<NetlinkMessage> replies = new ArrayList<>();
        int size = requests.write(request.encode(flags));
        while (size > 0) {
            size = requests.read(answer);
            replies.addAll(NetlinkMessage.split(answer, size));
            size = (flags & DUMP) == DUMP ? size : 0;
        }
        return replies;
    }

    @Override
    public void close() {
        requests.close();
    }
}
