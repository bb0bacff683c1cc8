package io.vccvd.dataplane.ldp;

import static java.util.stream.Collectors.toSet;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.Transport;
import java.net.InetAddress;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What an edit of LDP's settings ends. The speaker obeys these rules, and a dry run asks them. */
@Internal
public final class LdpRestarts {
    private LdpRestarts() {}

    /** Why every session ends, in words for the operator. */
    public static Optional<String> ofAllSessions(LdpConfig before, LdpConfig after) {
        if (!before.lsrId().equals(after.lsrId())) {
            return Optional.of("LDP's lsr-id changes");
        }
        return Optional.of("LDP's transport-address changes")
                .filter(_ -> !before.transportAddress().equals(after.transportAddress()));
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
    public static boolean givesLabel(LdpConfig config, Transport.MplsEthernet ethernet) {
        return ethernet.outLabels().isEmpty()
                && (ethernet.isRouted()
                        ? !config.interfaces().isEmpty()
                        : config.interfaces().contains(ethernet.interfaceName()));
    }
}
