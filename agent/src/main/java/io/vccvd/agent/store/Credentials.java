package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Carries the present credentials over into an earlier configuration, so that a rollback neither brings back a secret
 * that was revoked nor locks out whoever has a new one. What the rollback creates again comes with its old secrets,
 * since it has no others.
 */
final class Credentials {
    private static final String SNMP = "system/snmp";

    /** What is kept whole, besides every secret leaf and every container named {@code authentication}. */
    private static final Set<SchemaNode> WHOLE = Stream.of(
                    "nacm",
                    "system/user",
                    SNMP + "/community",
                    SNMP + "/user",
                    SNMP + "/view",
                    "ldp/neighbor",
                    "ldp/ipv6/neighbor")
            .map(Schema.get()::node)
            .collect(Collectors.toSet());

    private static final SchemaNode PSEUDOWIRE = Schema.get().node(Indexes.Kind.PSEUDOWIRE.list());

    /** The lists in which a manager can make entries of its own. A target may name parameters, so those come first. */
    private static final List<String> OWNABLE = List.of("parameters", "target", "notify", "filter-profile", "filter");

    /** The present name of each pseudowire that had another. */
    private final Map<String, String> renames;

    private Credentials(Map<String, String> renames) {
        this.renames = renames;
    }

    static Container carryOver(Configuration now, JournalRecord.Stored earlier) {
        Credentials credentials = new Credentials(earlier.indexes().renamesTo(now.indexes()));
        Container root = credentials.withKeysOfProfiles(now.root(), credentials.merge(now.root(), earlier.root()));
        return root.with(root.child("system").with(withReceivers(now.root().child(SNMP), root.child(SNMP))));
    }

    /** An L2TPv3 cookie is a secret too, but belongs with the session ID that it was chosen for. */
    private static boolean isCredential(SchemaNode node) {
        return WHOLE.contains(node)
                || node.name().equals("authentication")
                || (node.isSecret() && !node.name().endsWith("-cookie"));
    }

    private Container merge(Container now, Container earlier) {
        if (now.equals(earlier)) {
            return earlier;
        }
        Container.Builder merged = earlier.toBuilder();
        for (SchemaNode child : earlier.schema().children()) {
            DataNode present = now.get(child);
            if (isCredential(child)) {
                var _ = present == null ? merged.remove(child) : merged.put(present);
            } else if (now.effective(child) instanceof Container inner
                    && earlier.effective(child) instanceof Container old) {
                merged.put(merge(inner, old));
            } else if (present instanceof EntryList entries && earlier.get(child) instanceof EntryList old) {
                merged.put(merge(entries, old));
            }
        }
        return merged.build();
    }

    private EntryList merge(EntryList now, EntryList earlier) {
        EntryList merged = earlier;
        for (Container old : earlier.stream().toList()) {
            Optional<Container> present = old.schema().equals(PSEUDOWIRE) ? presentEntry(old, now) : now.get(old.key());
            if (present.isPresent() && !present.get().equals(old)) {
                merged = merged.with(merge(present.get(), old));
            }
        }
        return merged;
    }

    /** Empty if the pseudowire has been deleted, even if another has since been renamed to its name. */
    private Optional<Container> presentEntry(Container pseudowire, EntryList now) {
        String name = pseudowire.text("name");
        return renames.containsKey(name)
                ? now.get(renames.get(name))
                : now.get(name).filter(_ -> !renames.containsValue(name));
    }

    /** A pseudowire that has its keys from a BFD profile, and loses that profile, gets them as its own. */
    private Container withKeysOfProfiles(Container now, Container merged) {
        String list = Indexes.Kind.PSEUDOWIRE.list();
        Container.Builder root = merged.toBuilder();
        for (Container entry : merged.list(list).stream().toList()) {
            presentEntry(entry, now.list(list))
                    .flatMap(present -> bfdKeys(present, now))
                    .filter(keys -> !bfdKeys(entry, merged).equals(Optional.of(keys)))
                    .ifPresent(keys -> {
                        Container changed = entry.toBuilder()
                                .child("vccv/bfd", bfd -> bfd.put(keys))
                                .build();
                        root.list(list, entries -> entries.with(changed));
                    });
        }
        return root.build();
    }

    /** A pseudowire's own container of keys or, failing that, its profile's, as if it were its own. */
    private static Optional<Container> bfdKeys(Container pseudowire, Container root) {
        return Optional.of(pseudowire.child("vccv/bfd"))
                .filter(bfd -> bfd.has("authentication"))
                .or(() -> pseudowire.optional("vccv/bfd/profile").flatMap(root.list("bfd-profiles/bfd-profile")::get))
                .filter(settings -> settings.has("authentication"))
                .map(settings -> (Container) Trees.copyTo(
                        PSEUDOWIRE.descendant("vccv/bfd/authentication"), settings.child("authentication")));
    }

    /**
     * What a manager made by SET goes with its credential, and so stays as it is. An entry of the operator's does not come
     * back if the credential that it would send with is gone.
     */
    private static Container withReceivers(Container now, Container earlier) {
        Container snmp = earlier;
        for (String name : OWNABLE) {
            EntryList list = snmp.list(name);
            for (Container old : list.stream().toList()) {
                list = old.has("owner") || lacksCredential(old, snmp) ? list.without(old.key()) : list;
            }
            for (Container present : now.list(name).stream().toList()) {
                boolean replacesDropped = earlier.list(name).get(present.key()).isPresent()
                        && list.get(present.key()).isEmpty();
                list = present.has("owner") || (replacesDropped && !lacksCredential(present, snmp))
                        ? list.with(present)
                        : list;
            }
            snmp = snmp.with(list);
        }
        return snmp;
    }

    private static boolean lacksCredential(Container entry, Container snmp) {
        return Stream.of("community", "user", "parameters")
                .filter(leaf -> entry.schema().findChild(leaf) != null)
                .anyMatch(leaf -> entry.optional(leaf)
                        .filter(name -> snmp.list(leaf).get(name).isEmpty())
                        .isPresent());
    }
}
