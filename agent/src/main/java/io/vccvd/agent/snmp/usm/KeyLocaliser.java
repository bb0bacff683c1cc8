package io.vccvd.agent.snmp.usm;

import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.store.Normaliser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Replaces the pass phrases of SNMPv3 users by keys that are of no use against any other agent. */
public final class KeyLocaliser implements Normaliser {
    private static final String USERS = "system/snmp/user";
    private static final int REMEMBERED = 2048;

    private final String engine;

    /** The master keys seen since the start, by localised key, for a user that gets an inform target later. */
    private final LinkedHashMap<String, String> masters = new LinkedHashMap<>();

    public KeyLocaliser(EngineIdentity identity) {
        engine = identity.hex();
    }

    @Override
    public synchronized Container normalise(Container before, Container after) throws DataException {
        if (before.child("system/snmp").equals(after.child("system/snmp"))) {
            return after;
        }
        Set<String> informing = TargetEntries.of(after.child("system/snmp")).informingUsers();
        Container.Builder result = after.toBuilder();
        for (Container user : after.list(USERS).stream().toList()) {
            Container.Builder changed = user.toBuilder();
            for (String leaf : List.of("auth-password", "priv-password")) {
                if (user.has(leaf)) {
                    changed.set(
                            leaf,
                            localise(user, leaf, informing.contains(user.text("name")))
                                    .toStored());
                }
            }
            result.list(USERS, users -> users.with(changed.build()));
        }
        return result.build();
    }

    private UsmKey localise(Container user, String leaf, boolean informs) throws DataException {
        String entered = user.text(leaf);
        String hash = user.text("auth-protocol");
        UsmKey key = entered.startsWith(UsmKey.PREFIX)
                ? UsmKey.parse(entered).orElseThrow(() -> again(user, leaf, "it starts with $key$ but is not a key"))
                : UsmKey.derive(entered, hash, engine);
        if (!key.hash().equals(hash)) {
            throw again(user, leaf, "the key was made for " + key.hash());
        }
        Optional<String> cipher = Optional.of(user.text("priv-protocol")).filter(_ -> leaf.equals("priv-password"));
        if (key.cipher().isPresent() && !key.cipher().equals(cipher)) {
            throw again(user, leaf, "the key was made for " + key.cipher().get());
        }
        if (!key.engine().equals(engine)) {
            if (key.master().isEmpty()) {
                // It is from a backup of another agent. The user is out of use until it has new pass phrases.
                return key;
            }
            key = key.localisedTo(engine);
        }
        Optional<String> master = recall(key);
        if (informs && master.isEmpty()) {
            throw again(
                    user, leaf, "an inform needs a key for its receiver, and the stored one is for this agent alone");
        }
        return key.withMaster(master.filter(_ -> informs));
    }

    private Optional<String> recall(UsmKey key) {
        key.master().ifPresent(master -> masters.putLast(key.localised(), master));
        if (masters.size() > REMEMBERED) {
            masters.pollFirstEntry();
        }
        return Optional.ofNullable(masters.get(key.localised()));
    }

    private static DataException again(Container user, String leaf, String why) {
        return DataError.of(ErrorTag.INVALID_VALUE, why + "; give the pass phrase again")
                .at(DataPath.entry(user.schema(), user.text("name"))
                        .child(user.schema().child(leaf)))
                .exception();
    }
}
