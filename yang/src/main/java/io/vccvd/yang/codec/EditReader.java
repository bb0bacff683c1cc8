package io.vccvd.yang.codec;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Binds {@link Element}s to the schema, checking names, shapes and values (RFC 7950 §8.3.1). */
public final class EditReader {
    /** What the input may hold. */
    public enum Content {
        /** Configuration with operation attributes. */
        EDIT,
        /** Plain configuration. */
        CONFIG,
        /** Any data: state, or the parameters of an operation. */
        ANY,
        /** What the agent wrote itself. A text or a number that breaks a rule is kept, since it was accepted once. */
        OWN
    }

    private static final int MAX_ERRORS = 20;
    private static final Pattern WITH_UNIT = Pattern.compile("\\s*[0-9.]+\\s*[\\p{L}/]+\\s*");

    private final Content content;
    private final List<DataError> errors = new ArrayList<>();

    private EditReader(Content content) {
        this.content = content;
    }

    /** Reads the children of an element as those of a schema node. */
    public static Edit read(Element parent, SchemaNode schema, Operation operation, Content content)
            throws DataException {
        EditReader reader = new EditReader(content);
        DataPath path = schema.isRoot() ? DataPath.root(schema.schema()) : new DataPath(null, schema, List.of());
        List<Edit> children = reader.children(parent, path, operation);
        if (!reader.errors.isEmpty()) {
            throw new DataException(reader.errors);
        }
        return new Edit(schema, operation, List.of(), Optional.empty(), children, parent.line());
    }

    /** Reads the children of an element as a tree. */
    public static Container data(Element parent, SchemaNode schema, Content content) throws DataException {
        return read(parent, schema, Operation.MERGE, content).applyTo(Container.empty(schema));
    }

    private List<Edit> children(Element parent, DataPath path, Operation inherited) {
        List<Edit> edits = new ArrayList<>(parent.children().size());
        Set<Object> seen = new HashSet<>();
        if (!parent.text().isBlank()) {
            errors.add(badElement(parent, path, "it holds nodes, not a value"));
        }
        for (Element element : parent.children()) {
            if (errors.size() >= MAX_ERRORS) {
                break;
            }
            try {
                SchemaNode schema = find(element, path);
                if (element.form() == Element.Form.JSON_EMPTY_ARRAY
                        && (schema.kind() == SchemaNode.Kind.LIST || schema.kind() == SchemaNode.Kind.LEAF_LIST)) {
                    continue;
                }
                Edit edit = node(element, path, schema, inherited);
                checkNotRepeated(element, path, edit, seen);
                if (!edit.schema().isKey()) {
                    edits.add(edit);
                }
            } catch (DataException e) {
                errors.addAll(e.errors());
            }
        }
        return edits;
    }

    private void checkNotRepeated(Element element, DataPath parent, Edit edit, Set<Object> seen) throws DataException {
        SchemaNode schema = edit.schema();
        if (edit.operation().deletes() || (!schema.isConfig() && schema.kind() != SchemaNode.Kind.LEAF)) {
            return;
        }
        boolean single = schema.kind() == SchemaNode.Kind.LEAF || schema.kind() == SchemaNode.Kind.CONTAINER;
        boolean first = seen.add(schema);
        if (single ? !first : !seen.add(schema.name() + '\0' + String.join("\0", edit.key()))) {
            throw badElement(
                            element,
                            parent.child(schema, single ? List.of() : edit.key()),
                            "it is given twice; keep one")
                    .exception();
        }
        for (SchemaNode rival : schema.rivals()) {
            if (seen.contains(rival)) {
                throw badElement(
                                element,
                                parent,
                                rival.name() + " and " + schema.name() + " exclude each other; keep one")
                        .exception();
            }
        }
    }

    private SchemaNode find(Element element, DataPath parent) throws DataException {
        SchemaNode schema = parent.schema().findChild(element.name());
        if (schema == null) {
            String suggestion = Spelling.suggestion(
                    element.name(), parent.schema().children().stream().map(SchemaNode::name));
            throw unknown(
                    element,
                    parent,
                    "unknown node " + DataError.quote(element.name())
                            + (suggestion.isEmpty() ? properPlace(element.name(), parent.schema()) : suggestion));
        }
        boolean xml = element.form() == Element.Form.XML;
        String expected = xml ? schema.module().namespace() : schema.module().name();
        if (!element.namespace().equals(expected)
                && (xml || !element.namespace().isEmpty() || schema.startsModule())) {
            String cure = xml
                    ? " needs xmlns=\"" + expected + "\""
                    : " must be written \"" + expected + ":" + schema.name() + "\"";
            throw DataError.of(ErrorTag.UNKNOWN_NAMESPACE, schema.name() + cure)
                    .at(parent)
                    .onLine(element.line())
                    .info("bad-element", element.name())
                    .info("bad-namespace", element.namespace())
                    .exception();
        }
        if (!schema.isConfig() && content != Content.ANY && content != Content.OWN) {
            throw unknown(element, parent, schema.name() + " is state, which cannot be configured; leave it out");
        }
        return schema;
    }

    /** Where a node that was written too far out belongs, if there is one such place. */
    private static String properPlace(String name, SchemaNode parent) {
        List<String> places = placesOf(name, parent).toList();
        return places.size() == 1 ? "; it belongs in " + places.getFirst() : "";
    }

    private static Stream<String> placesOf(String name, SchemaNode parent) {
        return parent.children().stream()
                .filter(SchemaNode::isConfig)
                .flatMap(child -> child.findChild(name) != null
                        ? Stream.of(child.name())
                        : placesOf(name, child).map(place -> child.name() + "/" + place));
    }

    private Edit node(Element element, DataPath parent, SchemaNode schema, Operation inherited) throws DataException {
        DataPath path = parent.child(schema);
        checkForm(element, path);
        List<String> key = schema.kind() == SchemaNode.Kind.LIST ? key(element, path, content) : List.of();
        path = parent.child(schema, key);
        EditAttributes attributes =
                EditAttributes.read(element, path, content == Content.EDIT || content == Content.OWN);
        Operation operation = attributes.operation().orElse(inherited);
        List<Edit> children = List.of();
        if (schema.kind() == SchemaNode.Kind.LIST || schema.kind() == SchemaNode.Kind.CONTAINER) {
            children = children(element, path, operation);
        } else if (schema.kind() == SchemaNode.Kind.LEAF_LIST || !operation.deletes()) {
            key = List.of(value(element, path, content));
        }
        if (attributes.isDefault()) {
            if (!key.equals(Collections.singletonList(schema.defaultValue()))) {
                throw DataError.of(
                                ErrorTag.INVALID_VALUE, "it is marked as a default, but that is not its default value")
                        .at(path)
                        .onLine(element.line())
                        .exception();
            }
            operation = Operation.REMOVE; // RFC 6243 §4.5.2
        }
        return new Edit(schema, operation, key, attributes.insert(), children, element.line());
    }

    private static void checkForm(Element element, DataPath path) throws DataException {
        SchemaNode schema = path.schema();
        Element.Form expected = switch (schema.kind()) {
            case CONTAINER -> Element.Form.JSON_OBJECT;
            case LIST -> Element.Form.JSON_OBJECT_IN_ARRAY;
            case LEAF_LIST -> Element.Form.JSON_VALUE_IN_ARRAY;
            case LEAF ->
                schema.type() instanceof ValueType.Empty ? Element.Form.JSON_VALUE_IN_ARRAY : Element.Form.JSON_VALUE;
        };
        if (element.form() != Element.Form.XML && element.form() != expected) {
            throw badElement(
                            element,
                            path,
                            switch (schema.kind()) {
                                case CONTAINER -> "expected an object, in { }";
                                case LIST -> "expected an array of objects, in [{ }]";
                                case LEAF_LIST -> "expected an array of values, in [ ]";
                                case LEAF ->
                                    schema.type() instanceof ValueType.Bits
                                            ? "expected one string, with spaces between the names"
                                            : "expected a single value";
                            })
                    .exception();
        }
    }

    /** The key of the list entry that an element stands for. */
    public static List<String> key(Element entry, DataPath list) throws DataException {
        return key(entry, list, Content.ANY);
    }

    private static List<String> key(Element entry, DataPath list, Content content) throws DataException {
        List<String> key = new ArrayList<>();
        for (SchemaNode leaf : list.schema().keys()) {
            Element element = entry.child(leaf.name())
                    .orElseThrow(() -> DataError.of(
                                    ErrorTag.MISSING_ELEMENT,
                                    "an entry needs its " + leaf.name() + misspelling(entry, list.schema(), leaf))
                            .at(list)
                            .onLine(entry.line())
                            .info("bad-element", leaf.name())
                            .exception());
            key.add(value(element, list.child(leaf), content));
        }
        return List.copyOf(key);
    }

    private static String misspelling(Element entry, SchemaNode list, SchemaNode key) {
        return entry.children().stream()
                .map(Element::name)
                .filter(name -> list.findChild(name) == null
                        && !Spelling.suggestion(name, Stream.of(key.name())).isEmpty())
                .findFirst()
                .map(name -> "; write " + DataError.quote(key.name()) + " for " + DataError.quote(name))
                .orElse("");
    }

    /** A range's own message names the unit, which whoever wrote one beside the number needs to hear. */
    private static String unitCure(String text, ValueType type) {
        if (!(type instanceof ValueType.Integral integral)
                || !WITH_UNIT.matcher(text).matches()) {
            return "";
        }
        String unit = integral.range().message();
        return ", with no unit" + (unit == null ? "" : "; " + unit);
    }

    private static String value(Element element, DataPath path, Content content) throws DataException {
        SchemaNode schema = path.schema();
        if (!element.children().isEmpty()) {
            throw badElement(element, path, "it holds a value, not nodes").exception();
        }
        try {
            return schema.type().canonical(element.text(), element.prefixesFor(schema));
        } catch (InvalidValueException e) {
            if (content == Content.OWN && isRestricted(schema.type())) {
                return element.text();
            }
            String value = schema.isSecret() ? "the value" : DataError.quote(element.text());
            throw DataError.of(
                            ErrorTag.INVALID_VALUE,
                            value + " is not valid: " + e.getMessage() + unitCure(element.text(), schema.type()))
                    .at(path)
                    .onLine(element.line())
                    .exception();
        }
    }

    /** Whether a type's rules only narrow what the program could handle, unlike a set of names. */
    private static boolean isRestricted(ValueType type) {
        return type instanceof ValueType.Text || type instanceof ValueType.Integral || type instanceof ValueType.Union;
    }

    private static DataException unknown(Element element, DataPath parent, String cause) {
        return DataError.of(ErrorTag.UNKNOWN_ELEMENT, cause)
                .at(parent)
                .onLine(element.line())
                .info("bad-element", element.name())
                .exception();
    }

    private static DataError badElement(Element element, DataPath path, String cause) {
        return DataError.of(ErrorTag.BAD_ELEMENT, cause)
                .at(path)
                .onLine(element.line())
                .info("bad-element", element.name());
    }
}
