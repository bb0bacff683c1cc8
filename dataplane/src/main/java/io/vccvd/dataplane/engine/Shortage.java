package io.vccvd.dataplane.engine;

import java.util.Optional;

/**
 * Something that a circuit or LDP needs, and the host does not give. It is asked for again every second.
 *
 * @param resource the name of the interface, or the address
 * @param reason in words for the operator
 */
public record Shortage(ResourceException.Owner owner, String resource, String reason) {
    static Optional<Shortage> of(EndpointKey key, String reason) {
        return switch (key) {
            case EndpointKey.Attachment circuit ->
                Optional.of(new Shortage(ResourceException.Owner.PSEUDOWIRE, circuit.interfaceName(), reason));
            case EndpointKey.LdpLink link ->
                Optional.of(new Shortage(ResourceException.Owner.LDP, link.interfaceName(), reason));
            case EndpointKey.Ldp ldp ->
                Optional.of(
                        new Shortage(ResourceException.Owner.LDP, ldp.address().getHostAddress(), reason));
            case EndpointKey.Udp _, EndpointKey.RawIp _, EndpointKey.Replies _ -> Optional.empty();
        };
    }
}
