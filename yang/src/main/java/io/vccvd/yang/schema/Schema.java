package io.vccvd.yang.schema;

import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** All of the agent's modules. */
public final class Schema implements Serializable {
    static final String RESOURCE = "/META-INF/yang/schema.ser";

    private final Map<String, YangModule> byName = new LinkedHashMap<>();
    private final Map<String, YangModule> byNamespace = new HashMap<>();
    final Map<String, Set<String>> identities = new HashMap<>();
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

    /** The schema of this program. The first call reads what the build compiled. */
    public static Schema get() {
        return Loaded.SCHEMA;
    }

    private static final class Loaded {
        static final Schema SCHEMA = read();

        private static Schema read() {
            try (ObjectInputStream in = new ObjectInputStream(
                    new BufferedInputStream(requireNonNull(Schema.class.getResourceAsStream(RESOURCE), RESOURCE)))) {
                return (Schema) in.readObject();
            } catch (IOException | ClassNotFoundException e) {
                throw new IllegalStateException("the compiled schema does not fit these classes; build again", e);
            }
        }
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

    /** Each identity, and those that derive from it, all as {@code module:name}. */
    public Map<String, Set<String>> identities() {
        return Collections.unmodifiableMap(identities);
    }

    public Optional<YangModule> moduleNamed(String name) {
        return Optional.ofNullable(byName.get(name));
    }

    public Optional<YangModule> moduleOf(String namespace) {
        return Optional.ofNullable(byNamespace.get(namespace));
    }
}
