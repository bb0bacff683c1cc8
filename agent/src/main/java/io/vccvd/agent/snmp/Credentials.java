package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.store.Configuration;
import io.vccvd.yang.data.Container;
import java.math.BigInteger;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Who may ask, and for what, under one configuration. */
final class Credentials {
    static final Credentials NONE =
            new Credentials(Configuration.empty().system().child("snmp"));

    /** What a community or a user may do. The name is the configuration's, never a secret. */
    record Grant(String name, boolean writable, View view) {}

    private record Community(String secret, List<Prefix> sources, Grant grant) {}

    private record Prefix(BigInteger network, int addressBytes, int hostBits) {
        static Prefix parse(String text) {
            int slash = text.indexOf('/');
            byte[] address = InetAddress.ofLiteral(text.substring(0, slash)).getAddress();
            int hostBits = 8 * address.length - Integer.parseInt(text.substring(slash + 1));
            return new Prefix(new BigInteger(1, address).shiftRight(hostBits), address.length, hostBits);
        }

        boolean contains(InetAddress host) {
            byte[] address = host.getAddress();
            return address.length == addressBytes
                    && new BigInteger(1, address).shiftRight(hostBits).equals(network);
        }
    }

    private final List<Community> communities;
    private final Map<String, Grant> users;

    Credentials(Container snmp) {
        communities = snmp.list("community").stream()
                .map(entry -> new Community(
                        entry.text("secret"),
                        entry.values("source").stream().map(Prefix::parse).toList(),
                        grant(entry, snmp)))
                .toList();
        users = snmp.list("user").stream()
                .map(entry -> grant(entry, snmp))
                .collect(Collectors.toMap(Grant::name, Function.identity()));
    }

    private static Grant grant(Container entry, Container snmp) {
        return new Grant(entry.text("name"), entry.text("access").equals("read-write"), View.of(entry, snmp));
    }

    boolean isEmpty() {
        return communities.isEmpty() && users.isEmpty();
    }

    Optional<Grant> ofCommunity(byte[] secret, InetAddress source) {
        for (Community community : communities) {
            if (MessageDigest.isEqual(secret, community.secret.getBytes(UTF_8))) {
                boolean allowed = community.sources.isEmpty()
                        || community.sources.stream().anyMatch(prefix -> prefix.contains(source));
                return allowed ? Optional.of(community.grant) : Optional.empty();
            }
        }
        return Optional.empty();
    }

    Optional<Grant> ofUser(byte[] name) {
        return Optional.ofNullable(users.get(new String(name, UTF_8)));
    }
}
