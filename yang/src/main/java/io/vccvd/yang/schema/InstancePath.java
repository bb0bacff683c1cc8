package io.vccvd.yang.schema;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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
                keys.put(leaf, key.group(5) != null ? USER : leaf.type().canonical(literal, prefixes));
            }
            steps.add(new Step(node, keys));
        } while (at < text.length());
        return new InstancePath(List.copyOf(steps));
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
        return steps.stream().map(step -> step.node().module()).distinct().toList();
    }

    /** The form for XML, where every name has its module's prefix. */
    public String toXml() {
        return format(node -> node.module().prefix() + ":" + node.name());
    }

    /** The form of RFC 7951 §6.11. */
    @Override
    public String toString() {
        return format(SchemaNode::qualifiedName);
    }

    private String format(Function<SchemaNode, String> naming) {
        StringBuilder out = new StringBuilder();
        for (Step step : steps) {
            out.append('/').append(naming.apply(step.node()));
            step.keys().forEach((key, value) -> {
                // XPath cannot write a literal with both kinds of quote. The path then names the whole list.
                if (!value.contains("'") || !value.contains("\"")) {
                    char quote = value.contains("'") ? '"' : '\'';
                    out.append('[').append(key.equals(step.node()) ? "." : naming.apply(key));
                    out.append('=')
                            .append(value.equals(USER) ? "$USER" : quote + value + quote)
                            .append(']');
                }
            });
        }
        return steps.isEmpty() ? "/" : out.toString();
    }
}
