package io.vccvd.dataplane.host;

import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.port.AbsentException;
import io.vccvd.dataplane.port.Interfaces;
import io.vccvd.dataplane.port.Netlink;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.util.Collection;
import java.util.Optional;
import java.util.Set;

/** Asks the kernel about the host's links, addresses, routes and neighbours, as they are at the moment. */
public final class HostNetwork {
    /**
     * The first step of a route.
     *
     * @param interfaceName empty if the interface has just gone
     * @param address the gateway, or the destination itself if that is on the link
     */
    public record NextHop(Optional<String> interfaceName, InetAddress address) {}

    private final Interfaces interfaces = new Interfaces();
    private final Netlink netlink = new Netlink();

    HostNetwork() throws IOException {}

    /** The Ethernet interface of this name. */
    public Optional<Interfaces.Info> link(String name) {
        return interfaces.find(name);
    }

    /** The same, for one that must exist. */
    public Interfaces.Info requireLink(String name) throws AbsentException {
        return link(name).orElseThrow(() -> new AbsentException(noLink(name)));
    }

    /** What the operator is told of an interface that does not exist. */
    public static String noLink(String name) {
        return "there is no Ethernet interface " + name;
    }

    /** 0 if there is no Ethernet interface of this name. */
    public int indexOf(String name) {
        return link(name).map(Interfaces.Info::index).orElse(0);
    }

    /** Whether an Ethernet interface exists, is up and has a carrier. */
    public boolean isRunning(String name) {
        return link(name).filter(Interfaces.Info::running).isPresent();
    }

    /** The index of the bridge, bond or VRF that an interface belongs to, or 0. */
    public int masterOf(int interfaceIndex) {
        return netlink.masterOf(interfaceIndex);
    }

    /** An interface's usable addresses of one family. */
    public Set<InetAddress> addressesOf(int interfaceIndex, boolean ipv6) {
        return netlink.usableAddresses().stream()
                .filter(entry -> entry.interfaceIndex() == interfaceIndex)
                .map(Netlink.Address::address)
                .filter(address -> address instanceof Inet6Address == ipv6)
                .collect(toSet());
    }

    /**
     * The names of the Ethernet interfaces that have an address, apart from some. A link-local IPv6 address does not
     * count, since every interface has one.
     */
    public Set<String> addressedLinks(Collection<String> except) {
        Set<Integer> excluded = except.stream().map(this::indexOf).collect(toSet());
        return netlink.addresses().stream()
                .filter(entry -> !(entry.address() instanceof Inet6Address v6 && v6.isLinkLocalAddress()))
                .map(Netlink.Address::interfaceIndex)
                .distinct()
                .filter(index -> !excluded.contains(index))
                .flatMap(index -> interfaces.nameOf(index).stream())
                .filter(name -> indexOf(name) != 0)
                .collect(toSet());
    }

    /** Where the kernel would send a packet from one address to another. Empty if it has no route. */
    public Optional<NextHop> nextHop(InetAddress from, InetAddress to) {
        return netlink.route(from, to)
                .map(route -> new NextHop(
                        interfaces.nameOf(route.interfaceIndex()),
                        route.gateway().orElse(to)));
    }

    /** Throws, with the reason, if this process may not have the kernel look for a neighbour's MAC address. */
    public void checkMayResolve(InetAddress neighbour) throws IOException {
        netlink.checkMayUse(neighbour);
    }

    /** A resolver for one user of a next hop. */
    public NeighbourResolver newResolver() {
        return new NeighbourResolver(netlink);
    }

    /** For making and changing TAP interfaces. */
    public Interfaces interfaces() {
        return interfaces;
    }

    void close() {
        netlink.close();
        interfaces.close();
    }
}
