package io.vccvd.agent.snmp.targets;

import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import java.util.Optional;
import java.util.stream.Stream;

/** A reference to a community or a user, as the entries of {@code /system/snmp} hold one. */
public record CredentialName(Principal.Kind kind, String name) {
    public static CredentialName of(Principal principal) {
        return new CredentialName(principal.kind(), principal.name());
    }

    /** What the leaf {@code community} or {@code user} of a container names. */
    public static Optional<CredentialName> in(Container container) {
        return Stream.of(Principal.Kind.values())
                .flatMap(kind -> container.optional(kind.list()).map(name -> new CredentialName(kind, name)).stream())
                .findAny();
    }

    /** Who made an entry by SET. It is empty for the operator's entries. */
    public static Optional<CredentialName> ownerOf(Container entry) {
        return in(entry.child("owner"));
    }

    public Optional<Container> entryIn(Container snmp) {
        return snmp.list(kind.list()).get(name);
    }

    /** Sets the leaf {@code community} or {@code user}. */
    public void writeTo(Container.Builder container) {
        container.set(kind.list(), name);
    }
}
