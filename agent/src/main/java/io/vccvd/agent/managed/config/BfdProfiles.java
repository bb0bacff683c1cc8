package io.vccvd.agent.managed.config;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.SchemaNode;

/** BFD settings that pseudowires share. A value that a pseudowire sets itself wins, then its profile's, then the default. */
public final class BfdProfiles {
    /** The list of profiles in the schema. */
    static final String LIST = "bfd-profiles/bfd-profile";

    /** The leaf of a pseudowire that names its profile. */
    static final String REFERENCE = "vccv/bfd/profile";

    private BfdProfiles() {}

    /** A pseudowire's entry, with what it takes from its profile filled in. Without a profile, it is the entry itself. */
    public static Container appliedTo(Container pseudowire, Container root) {
        return pseudowire
                .optional(REFERENCE)
                .flatMap(root.list(LIST)::get)
                .map(profile -> pseudowire.toBuilder()
                        .child(
                                "vccv/bfd",
                                bfd -> inherit(bfd, pseudowire.schema().descendant("vccv/bfd"), profile))
                        .build())
                .orElse(pseudowire);
    }

    private static void inherit(Container.Builder bfd, SchemaNode schema, Container profile) {
        for (DataNode setting : profile.children()) {
            SchemaNode own = schema.findChild(setting.schema().name());
            if (own != null && bfd.get(own) == null) {
                bfd.put(Trees.copyTo(own, setting));
            }
        }
    }
}
