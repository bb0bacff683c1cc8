package io.vccvd.agent.snmp.targets;

import io.vccvd.agent.store.Normaliser;
import io.vccvd.yang.data.Container;
import java.util.List;

/** Deletes what a credential has made by SET along with that credential, so that nothing can keep it from being revoked. */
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
        return result;
    }
}
