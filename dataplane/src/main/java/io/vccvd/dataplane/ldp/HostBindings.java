package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Gatherers;
import java.util.stream.Stream;

/**
 * The addresses, and the labels for hosts, that are exchanged with one neighbour. An edge needs labels for hosts alone,
 * and has one for no address but its own.
 */
final class HostBindings {
    private static final int IMPLICIT_NULL = 3;
    /** So many bytes of addresses fit in the smallest PDU that a neighbour may ask for. */
    private static final int ADDRESS_BYTES = 200;

    private final Neighbour neighbour;
    private final LdpSpeaker speaker;
    private final Set<InetAddress> addresses = new HashSet<>();
    private final Map<InetAddress, Integer> labels = new HashMap<>();
    private final Set<InetAddress> staleAddresses = new HashSet<>();
    private final Set<InetAddress> staleLabels = new HashSet<>();
    /** Our addresses that the session has carried, and the families whose labels it has. */
    private Set<InetAddress> advertised = Set.of();

    private Set<Family> families = Set.of();

    HostBindings(Neighbour neighbour, LdpSpeaker speaker) {
        this.neighbour = neighbour;
        this.speaker = speaker;
    }

    /** Whether the neighbour has advertised an address as its own. */
    boolean hasAddress(InetAddress address) {
        return addresses.contains(address);
    }

    /** The labels to push to reach a host through this neighbour, if it has given any. */
    Optional<List<Integer>> labelsTo(InetAddress host) {
        return Optional.ofNullable(labels.get(host)).map(label -> label == IMPLICIT_NULL ? List.of() : List.of(label));
    }

    /** Sends what the neighbour lacks of our addresses and labels. It is told nothing of another family (RFC 7552 §7). */
    void advertise(Set<Family> shared) {
        Set<InetAddress> present =
                shared.stream().flatMap(speaker::ownAddresses).collect(Collectors.toSet());
        for (Family family : shared) {
            sendAddresses(Message.ADDRESS_WITHDRAW, family, advertised, present);
            sendAddresses(Message.ADDRESS, family, present, advertised);
            if (!families.contains(family)) {
                speaker.ownHosts(family).forEach(host -> mapOwn(host, List.of()));
            }
        }
        advertised = present;
        families = shared;
    }

    private void sendAddresses(int type, Family family, Set<InetAddress> these, Set<InetAddress> except) {
        these.stream()
                .filter(address -> Family.of(address) == family && !except.contains(address))
                .gather(Gatherers.windowFixed(ADDRESS_BYTES / family.size()))
                .forEach(some -> neighbour.send(type, List.of(Tlv.of(Tlv.ADDRESS_LIST, out -> {
                    out.writeShort(family.number());
                    some.forEach(address -> out.writeBytes(address.getAddress()));
                }))));
    }

    private void mapOwn(InetAddress host, List<Tlv> more) {
        neighbour.send(
                Message.MAPPING,
                Stream.concat(
                                Stream.of(FecElement.Prefix.of(host).tlv(), Tlv.of(Tlv.GENERIC_LABEL, IMPLICIT_NULL)),
                                more.stream())
                        .toList());
    }

    void receivedAddresses(Message message) throws LdpException {
        ByteBuf list = message.require(Tlv.ADDRESS_LIST, 2);
        Family family = Family.numbered(list.readShort());
        checkRuns(family);
        LdpException.check(list.readableBytes() % family.size() == 0, Status.MALFORMED_TLV_VALUE);
        while (list.isReadable()) {
            InetAddress address = family.read(list);
            staleAddresses.remove(address);
            if (message.type() == Message.ADDRESS_WITHDRAW) {
                addresses.remove(address);
            } else if (addresses.size() < Neighbour.MAX_RETAINED && !Family.isMapped(address)) {
                addresses.add(address);
            }
        }
        speaker.routesChanged();
    }

    private void checkRuns(Family family) throws LdpException {
        LdpException.check(speaker.settings().runs(family), Status.UNSUPPORTED_ADDRESS_FAMILY);
    }

    void received(FecElement.Prefix prefix, Message message) throws LdpException {
        InetAddress address = prefix.address();
        Family family = Family.of(address);
        checkRuns(family);
        boolean host = prefix.equals(FecElement.Prefix.of(address)) && Family.isGlobal(address);
        if (message.type() == Message.REQUEST) {
            LdpException.check(
                    host
                            && families.contains(family)
                            && speaker.ownHosts(family).contains(address),
                    Status.NO_ROUTE);
            mapOwn(address, List.of(Tlv.of(Tlv.REQUEST_ID, message.id())));
        } else if (host && message.type() == Message.MAPPING) {
            if (labels.size() < Neighbour.MAX_RETAINED || labels.containsKey(address)) {
                labels.put(address, Neighbour.labelOf(message));
                staleLabels.remove(address);
                speaker.routesChanged();
            }
        } else if (host && message.type() == Message.WITHDRAW) {
            withdraw(List.of(address), message);
        }
    }

    /** Takes a message about every prefix of some families. */
    void receivedWildcard(Set<Family> named, Message message) throws LdpException {
        if (message.type() == Message.REQUEST) {
            named.stream()
                    .filter(families::contains)
                    .flatMap(family -> speaker.ownHosts(family).stream())
                    .forEach(host -> mapOwn(host, List.of(Tlv.of(Tlv.REQUEST_ID, message.id()))));
        } else if (message.type() == Message.WITHDRAW) {
            withdraw(
                    labels.keySet().stream()
                            .filter(host -> named.contains(Family.of(host)))
                            .toList(),
                    message);
        }
    }

    private void withdraw(List<InetAddress> hosts, Message message) throws LdpException {
        Optional<Integer> label = message.word(Tlv.GENERIC_LABEL);
        for (InetAddress host : hosts) {
            if (label.isEmpty() || label.get().equals(labels.get(host))) {
                labels.remove(host);
                staleLabels.remove(host);
            }
        }
        speaker.routesChanged();
    }

    /** The session has ended. What it carried towards us is stale from now on, and what was stale already goes. */
    void markStale() {
        dropStale();
        staleAddresses.addAll(addresses);
        staleLabels.addAll(labels.keySet());
        advertised = Set.of();
        families = Set.of();
    }

    void dropStale() {
        addresses.removeAll(staleAddresses);
        labels.keySet().removeAll(staleLabels);
        staleAddresses.clear();
        staleLabels.clear();
        speaker.routesChanged();
    }

    int staleLabels() {
        return staleLabels.size();
    }

    boolean hasStale() {
        return !staleLabels.isEmpty() || !staleAddresses.isEmpty();
    }

    void clear() {
        addresses.clear();
        labels.clear();
        markStale();
    }
}
