package io.vccvd.agent.managed.config;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.ldp.LdpConfig;
import io.vccvd.dataplane.ldp.LdpSettings;
import io.vccvd.yang.data.Container;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads LDP's settings for the engine from the configuration. */
final class LdpConfiguration {
    private LdpConfiguration() {}

    /** Empty if LDP does not run. */
    static Optional<LdpSettings> of(Container root) {
        return present(root, "ldp")
                .map(ldp -> new LdpSettings(
                        base(ldp),
                        present(ldp, "ipv6")
                                .map(ipv6 -> new LdpSettings.Ipv6(
                                        InetAddress.ofLiteral(ipv6.text("transport-address")),
                                        Set.copyOf(ipv6.values("interface")),
                                        CanonicalForm.parse(LdpSettings.Mode.class, ipv6.text("mode")),
                                        ipv6.flag("ttl-security"))),
                        present(ldp, "graceful-restart")
                                .map(limits -> new LdpSettings.GracefulRestart(
                                        Duration.ofSeconds(limits.number("neighbor-liveness")),
                                        Duration.ofSeconds(limits.number("max-recovery")))),
                        ldp.values("targeted-peer").stream()
                                .map(InetAddress::ofLiteral)
                                .collect(toSet())));
    }

    private static LdpConfig base(Container ldp) {
        return new LdpConfig(
                InetAddress.ofLiteral(ldp.text("lsr-id")),
                InetAddress.ofLiteral(ldp.optional("transport-address").orElse(ldp.text("lsr-id"))),
                Set.copyOf(ldp.values("interface")),
                Stream.concat(Stream.of(ldp), present(ldp, "ipv6").stream())
                        .flatMap(family -> family.list("neighbor").stream())
                        .filter(neighbour -> neighbour.has("password"))
                        .collect(toMap(
                                neighbour -> InetAddress.ofLiteral(neighbour.text("address")),
                                neighbour -> neighbour.text("password"))),
                ldp.integer("label-range/first"),
                ldp.integer("label-range/last"));
    }

    private static Optional<Container> present(Container parent, String name) {
        return parent.has(name) ? Optional.of(parent.child(name)) : Optional.empty();
    }
}
