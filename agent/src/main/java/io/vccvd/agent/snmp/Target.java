package io.vccvd.agent.snmp;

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
        Container credential,
        View view) {

    static Target of(Container target, Container snmp) {
        String kind = target.has("user") ? "user" : "community";
        Container credential = snmp.list(kind).get(target.text(kind)).orElseThrow();
        return new Target(
                target.text("name"),
                new InetSocketAddress(InetAddress.ofLiteral(target.text("address")), target.integer("port")),
                target.optional("source-address").map(InetAddress::ofLiteral),
                target.text("type").equals("inform"),
                Duration.ofMillis(target.integer("timeout")),
                target.integer("retries"),
                credential,
                View.of(credential, snmp));
    }

    boolean isV3() {
        return credential.schema().name().equals("user");
    }

    /** Whether the view holds all of a notification (RFC 3413 §3.3). */
    boolean sees(Notification notification) {
        return view.contains(notification.type())
                && notification.bindings().stream().allMatch(binding -> view.contains(binding.getOid()));
    }

    /** The credential is a secret. */
    @Override
    public String toString() {
        return name;
    }
}
