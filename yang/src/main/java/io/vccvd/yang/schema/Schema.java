package io.vccvd.yang.schema;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All of the agent's modules. */
public final class Schema {
    private final Map<String, YangModule> byName = new LinkedHashMap<>();
    private final Map<String, YangModule> byNamespace = new HashMap<>();
    final SchemaNode root;

    Schema(List<YangModule> modules) {
        for (YangModule module : modules) {
            byName.put(module.name(), module);
            byNamespace.put(module.namespace(), module);
        }
        root = new SchemaNode(
                this,
                SchemaNode.Kind.CONTAINER,
                new YangModule("", "", "", "", false, List.of(), List.of(), ""),
                "",
                null);
    }

    /** The schema of this program. The first call parses the modules. */
    public static Schema get() {
        return Loaded.SCHEMA;
    }

    private static final class Loaded {
        static final Schema SCHEMA = SchemaLoader.load();
    }

    /** The parent of every top-level node, RPC and notification. */
    public SchemaNode root() {
        return root;
    }

    /** The node at a path of names, such as {@code system/snmp/user}. */
    public SchemaNode node(String path) {
        return root.descendant(path);
    }

    public Collection<YangModule> modules() {
        return Collections.unmodifiableCollection(byName.values());
    }

    public Optional<YangModule> moduleNamed(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    public Optional<YangModule> moduleOf(String namespace) {
        return Optional.ofNullable(byNamespace.get(namespace));
    }
}
