package io.vccvd.dataplane.ldp;

import java.net.Inet6Address;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * All the settings of the LDP speaker.
 *
 * @param base the LSR ID, the labels, the passwords of both families, and what is IPv4's
 * @param ipv6 empty if LDP runs over IPv4 alone
 * @param gracefulRestart empty if a neighbour's labels go with its session
 * @param targetedPeers where targeted hellos go although no pseudowire leads there
 */
public record LdpSettings(
        LdpConfig base,
        Optional<Ipv6> ipv6,
        Optional<GracefulRestart> gracefulRestart,
        Set<InetAddress> targetedPeers) {
    /** Whether IPv4 runs beside IPv6 and, if so, which carries the session with a neighbour that has both. */
    public enum Mode {
        PREFER_IPV6,
        PREFER_IPV4,
        IPV6_ONLY
    }

    /**
     * LDP over IPv6 (RFC 7552).
     *
     * @param interfaces where IPv6 link hellos are sent and heard
     * @param ttlSecurity whether the session with a neighbour on one of those takes only packets with a hop limit of 255
     */
    public record Ipv6(InetAddress transportAddress, Set<String> interfaces, Mode mode, boolean ttlSecurity) {
        public Ipv6 {
            interfaces = Set.copyOf(interfaces);
            if (!(transportAddress instanceof Inet6Address) || !Family.isGlobal(transportAddress)) {
                throw new IllegalArgumentException(Family.text(transportAddress) + " is no global IPv6 address");
            }
        }
    }

    /**
     * The longest that a restarting neighbour's labels are kept, whatever it asks for (RFC 3478 §3.3).
     *
     * @param neighbourLiveness until it has a session again
     * @param maxRecovery from then until it has given each label again
     */
    public record GracefulRestart(Duration neighbourLiveness, Duration maxRecovery) {}

    public LdpSettings {
        targetedPeers = Set.copyOf(targetedPeers);
    }

    /** IPv4 alone, without graceful restart. */
    public static LdpSettings of(LdpConfig base) {
        return new LdpSettings(base, Optional.empty(), Optional.empty(), Set.of());
    }

    /** One for each family that runs. */
    public List<InetAddress> transportAddresses() {
        return Stream.of(Family.values())
                .flatMap(family -> transportAddress(family).stream())
                .toList();
    }

    public Set<String> ipv4Interfaces() {
        return runs(Family.IPV4) ? base.interfaces() : Set.of();
    }

    public Set<String> ipv6Interfaces() {
        return ipv6.map(Ipv6::interfaces).orElse(Set.of());
    }

    boolean runs(Family family) {
        return family == Family.IPV6
                ? ipv6.isPresent()
                : ipv6.isEmpty() || ipv6.get().mode() != Mode.IPV6_ONLY;
    }

    Optional<InetAddress> transportAddress(Family family) {
        return family == Family.IPV6
                ? ipv6.map(Ipv6::transportAddress)
                : Optional.of(base.transportAddress()).filter(_ -> runs(family));
    }

    /** Empty unless both families run. */
    Optional<Family> preference() {
        return ipv6.flatMap(settings -> switch (settings.mode()) {
            case PREFER_IPV6 -> Optional.of(Family.IPV6);
            case PREFER_IPV4 -> Optional.of(Family.IPV4);
            case IPV6_ONLY -> Optional.empty();
        });
    }
}
