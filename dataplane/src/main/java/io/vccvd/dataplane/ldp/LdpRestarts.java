package io.vccvd.dataplane.ldp;

import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.Transport;
import java.net.InetAddress;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** What an edit of LDP's settings ends. The speaker obeys these rules, and a dry run asks them. */
@Internal
public final class LdpRestarts {
    private LdpRestarts() {}

    /** Why every session ends, in words for the operator. */
    public static Optional<String> ofAllSessions(LdpSettings before, LdpSettings after) {
        if (!before.base().lsrId().equals(after.base().lsrId())) {
            return Optional.of("LDP's lsr-id changes");
        } else if (before.runs(Family.IPV4) != after.runs(Family.IPV4)) {
            return Optional.of("LDP starts or stops using IPv4");
        }
        return Optional.of("LDP's transport-address changes")
                .filter(_ -> !before.transportAddress(Family.IPV4).equals(after.transportAddress(Family.IPV4)));
    }

    /** Why the sessions end of the neighbours that have IPv6, alone or beside IPv4. */
    public static Optional<String> ofIpv6Sessions(LdpSettings before, LdpSettings after) {
        if (before.runs(Family.IPV6) != after.runs(Family.IPV6)) {
            return Optional.of("LDP starts or stops using IPv6");
        } else if (!before.preference().equals(after.preference())) {
            return Optional.of("LDP's ipv6/mode changes");
        }
        return Optional.of("LDP's ipv6/transport-address changes")
                .filter(_ -> !before.transportAddress(Family.IPV6).equals(after.transportAddress(Family.IPV6)));
    }

    /** The transport addresses of the neighbours whose sessions end because their passwords change. */
    public static Set<InetAddress> rekeyed(Map<InetAddress, String> before, Map<InetAddress, String> after) {
        return Stream.concat(before.keySet().stream(), after.keySet().stream())
                .filter(address -> !Objects.equals(before.get(address), after.get(address)))
                .collect(toSet());
    }

    /** Whether some labels leave the range. The pseudowires that hold one of those get another. */
    public static boolean narrows(LdpConfig before, LdpConfig after) {
        return !(after.ownsLabel(before.firstLabel()) && after.ownsLabel(before.lastLabel()));
    }

    /**
     * Whether a tunnel takes its transport label from a next hop that is not the far PE. A route can fall back to a link
     * without LDP, such as one for management, so a routed tunnel needs a label on any. A configured link is meant as it is.
     */
    public static boolean givesLabel(LdpSettings settings, Transport.MplsEthernet ethernet, InetAddress remote) {
        Predicate<Set<String>> among = interfaces ->
                ethernet.isRouted() ? !interfaces.isEmpty() : interfaces.contains(ethernet.interfaceName());
        return ethernet.outLabels().isEmpty()
                && (among.test(settings.ipv4Interfaces())
                        || (Family.of(remote) == Family.IPV6 && among.test(settings.ipv6Interfaces())));
    }
}
