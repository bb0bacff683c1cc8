package io.vccvd.agent.snmp.notify;

import io.vccvd.yang.data.Container;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;

/**
 * A receiver of notifications, as it is configured.
 *
 * @param credential the entry of its community or its user
 */
record Target(
        String name,
        InetSocketAddress address,
        Optional<InetAddress> source,
        boolean informs,
        Duration timeout,
        int retries,
        Container credential) {

    static Target of(Container target, boolean informs, Container credential) {
        return new Target(
                target.text("name"),
                new InetSocketAddress(InetAddress.ofLiteral(target.text("address")), target.integer("port")),
                target.optional("source-address").map(InetAddress::ofLiteral),
                informs,
                Duration.ofMillis(target.integer("timeout")),
                target.integer("retries"),
                credential);
    }

    boolean isV3() {
        return credential.schema().name().equals("user");
    }

    /** The credential is a secret. */
    @Override
    public String toString() {
        return name;
    }
}
