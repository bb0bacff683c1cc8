package io.vccvd.agent.snmp.targets;

import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.store.Normaliser;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.Optional;

/**
 * Makes revoking a credential end what it has made by SET. Its entries are deleted with it. If a community only gets a new
 * secret, its targets are taken out of service, since each trap would carry that secret to whoever knew the old one.
 */
public final class OwnedEntries implements Normaliser {
    private static final String SNMP = "system/snmp";
    private static final List<String> LISTS = List.of("target", "parameters", "notify", "filter-profile", "filter");

    @Override
    public Container normalise(Container before, Container after) {
        Container old = before.child(SNMP);
        Container snmp = after.child(SNMP);
        Container result = after;
        for (String list : LISTS) {
            for (Container entry : snmp.list(list).stream().toList()) {
                if (CredentialName.ownerOf(entry)
                        .filter(owner -> owner.entryIn(old).isPresent()
                                && owner.entryIn(snmp).isEmpty())
                        .isPresent()) {
                    result = result.toBuilder()
                            .list(SNMP + "/" + list, entries -> entries.without(entry.key()))
                            .build();
                }
            }
        }
        for (Container target : result.list(SNMP + "/target").stream().toList()) {
            if (CredentialName.ownerOf(target)
                    .filter(owner -> hasNewSecret(owner, old, snmp))
                    .isPresent()) {
                Container stopped = target.toBuilder().set("enabled", false).build();
                result = result.toBuilder()
                        .list(SNMP + "/target", targets -> targets.with(stopped))
                        .build();
            }
        }
        return result;
    }

    private static boolean hasNewSecret(CredentialName owner, Container before, Container after) {
        Optional<String> old = owner.entryIn(before)
                .filter(_ -> owner.kind() == Principal.Kind.COMMUNITY)
                .flatMap(entry -> entry.optional("secret"));
        return old.isPresent() && !old.equals(owner.entryIn(after).flatMap(entry -> entry.optional("secret")));
    }
}
