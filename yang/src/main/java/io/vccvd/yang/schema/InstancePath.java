package io.vccvd.yang.schema;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A path to data, an operation or a notification, in which any key may be left out (RFC 7950 §9.13, RFC 8341 §3.5.2). */
public record InstancePath(List<Step> steps) {
    /** Stands for NACM's variable {@code $USER} among the values of keys. No value of YANG holds a NUL. */
    public static final String USER = "\0USER";

    private static final String NAME = "(?:([A-Za-z_][\\w.-]*):)?([A-Za-z_][\\w.-]*)";
    private static final Pattern STEP = Pattern.compile("/" + NAME);
    private static final Pattern PREDICATE =
            Pattern.compile("\\[\\s*(?:" + NAME + "|\\.)\\s*=\\s*(?:'([^']*)'|\"([^\"]*)\"|(\\$USER))\\s*]");

    /** One level, with the values that its keys must have. A leaf-list is its own key. */
    public record Step(SchemaNode node, Map<SchemaNode, String> keys) {}

    public static InstancePath parse(String text, Schema schema, Prefixes prefixes) throws InvalidValueException {
        InstancePath path = parseWithUser(text, schema, prefixes);
        if (path.steps.stream().anyMatch(step -> step.keys.containsValue(USER))) {
            throw new InvalidValueException("$USER is only for the path of an access rule");
        }
        return path;
    }

    /** Parses a path in which a key may be {@code $USER}. */
    static InstancePath parseWithUser(String text, Schema schema, Prefixes prefixes) throws InvalidValueException {
        if (text.equals("/")) {
            return new InstancePath(List.of());
        }
        List<Step> steps = new ArrayList<>();
        SchemaNode node = schema.root();
        int at = 0;
        do {
            Matcher step = STEP.matcher(text).region(at, text.length());
            if (!step.lookingAt()) {
                throw new InvalidValueException("expected a path such as /prefix:list[prefix:key='value']/prefix:leaf");
            }
            node = find(node, step, prefixes);
            at = step.end();
            Map<SchemaNode, String> keys = new LinkedHashMap<>();
            for (Matcher key = PREDICATE.matcher(text);
                    key.region(at, text.length()).lookingAt();
                    at = key.end()) {
                SchemaNode leaf = key.group(2) == null ? node : find(node, key, prefixes);
                if (leaf.equals(node) ? node.kind() != SchemaNode.Kind.LEAF_LIST : !leaf.isKey()) {
                    throw new InvalidValueException(leaf.name() + " is not a key");
                }
                String literal = key.group(key.group(3) == null ? 4 : 3);
                keys.put(leaf, key.group(5) != null ? USER : keyValue(leaf, literal, prefixes));
            }
            steps.add(new Step(node, keys));
        } while (at < text.length());
        return new InstancePath(List.copyOf(steps));
    }

    /**
     * An identity may also be named as in JSON: by its module, or by itself if that is the key's (RFC 7951 §6.8). Release
     * 0.1.0 wrote it so in XML too, in backups and in its journal.
     */
    private static String keyValue(SchemaNode key, String literal, Prefixes prefixes) throws InvalidValueException {
        try {
            return key.type().canonical(literal, prefixes);
        } catch (InvalidValueException _) {
            return key.type()
                    .canonical(
                            literal,
                            prefix -> prefix.isEmpty()
                                    ? Optional.of(key.module())
                                    : key.schema().moduleNamed(prefix));
        }
    }

    /** Parses a value that is already canonical. */
    public static InstancePath of(String canonical, Schema schema) {
        try {
            return parseWithUser(canonical, schema, schema::moduleNamed);
        } catch (InvalidValueException e) {
            throw new IllegalArgumentException(canonical + ": " + e.getMessage(), e);
        }
    }

    private static SchemaNode find(SchemaNode parent, Matcher match, Prefixes prefixes) throws InvalidValueException {
        String name = match.group(2);
        String prefix = match.group(1);
        return Optional.ofNullable(parent.findChild(name))
                .or(() -> parent.operation(name))
                .or(() -> Optional.ofNullable(parent.notifications.get(name)))
                .filter(node -> prefix == null || prefixes.resolve(prefix).equals(Optional.of(node.module())))
                .orElseThrow(
                        () -> new InvalidValueException("there is no node " + name + " there, or its prefix is wrong"));
    }

    /** The modules whose prefixes {@link #toXml} uses. */
    public List<YangModule> modules() {
        Set<YangModule> modules = new LinkedHashSet<>();
        var _ = toXml(modules);
        return List.copyOf(modules);
    }

    /** The form for XML, where every name has its module's prefix. */
    public String toXml() {
        return toXml(new HashSet<>());
    }

    private String toXml(Set<YangModule> used) {
        return format(node -> prefixed(node.module(), node.name(), used), (key, value) -> keyToXml(key, value, used));
    }

    /** A key's value may name modules too. */
    private static String keyToXml(SchemaNode key, String value, Set<YangModule> used) {
        int colon = value.indexOf(':');
        return switch (key.type()) {
            case ValueType.Identity _ ->
                prefixed(
                        key.schema().moduleNamed(value.substring(0, colon)).orElseThrow(),
                        value.substring(colon + 1),
                        used);
            case ValueType.NodePath _ -> of(value, key.schema()).toXml(used);
            default -> value;
        };
    }

    private static String prefixed(YangModule module, String name, Set<YangModule> used) {
        used.add(module);
        return module.prefix() + ":" + name;
    }

    /** The form of RFC 7951 §6.11. */
    @Override
    public String toString() {
        return format(SchemaNode::qualifiedName, (_, value) -> value);
    }

    private String format(Function<SchemaNode, String> naming, BiFunction<SchemaNode, String, String> spelling) {
        StringBuilder out = new StringBuilder();
        for (Step step : steps) {
            out.append('/').append(naming.apply(step.node()));
            step.keys().forEach((key, value) -> {
                // XPath cannot write a literal with both kinds of quote. The path then names the whole list.
                if (!value.contains("'") || !value.contains("\"")) {
                    char quote = value.contains("'") ? '"' : '\'';
                    out.append('[').append(key.equals(step.node()) ? "." : naming.apply(key));
                    out.append('=')
                            .append(value.equals(USER) ? "$USER" : quote + spelling.apply(key, value) + quote)
                            .append(']');
                }
            });
        }
        return steps.isEmpty() ? "/" : out.toString();
    }
}
