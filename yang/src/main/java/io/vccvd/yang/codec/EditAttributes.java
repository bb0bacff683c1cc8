package io.vccvd.yang.codec;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Edit;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.InvalidValueException;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** The XML attributes that steer an edit. Any other attribute is an error, so that none is silently ignored. */
record EditAttributes(Optional<Operation> operation, Optional<Edit.Insert> insert, boolean isDefault) {
    private static final EditAttributes NONE = new EditAttributes(Optional.empty(), Optional.empty(), false);
    private static final Set<String> OPERATIONS = Set.of("merge", "replace", "create", "delete", "remove");

    static EditAttributes read(Element element, DataPath path, boolean editing) throws DataException {
        if (element.attributes().isEmpty()) {
            return NONE;
        }
        for (Element.Attribute attribute : element.attributes()) {
            boolean known = switch (attribute.namespace()) {
                case Element.NETCONF -> editing && attribute.name().equals("operation");
                case Element.YANG ->
                    editing
                            && path.schema().isUserOrdered()
                            && Set.of("insert", "key", "value").contains(attribute.name());
                case Element.DEFAULTS -> attribute.name().equals("default");
                default -> false;
            };
            if (!known) {
                boolean bare = editing && attribute.name().equals("operation");
                String cure = bare ? "; it needs a prefix that is bound to " + Element.NETCONF : "";
                throw error(
                        ErrorTag.UNKNOWN_ATTRIBUTE,
                        "unexpected attribute " + DataError.quote(attribute.name()) + cure,
                        attribute.name(),
                        element,
                        path);
            }
        }
        Optional<String> operation = element.attribute(Element.NETCONF, "operation");
        if (operation.isPresent() && !OPERATIONS.contains(operation.get())) {
            throw error(
                    ErrorTag.BAD_ATTRIBUTE,
                    "an operation is merge, replace, create, delete or remove",
                    "operation",
                    element,
                    path);
        }
        if (path.schema().isKey()
                && operation
                        .filter(name -> name.equals("delete") || name.equals("remove"))
                        .isPresent()) {
            throw error(
                    ErrorTag.BAD_ATTRIBUTE,
                    "a key cannot be deleted; put the operation on its entry",
                    "operation",
                    element,
                    path);
        }
        return new EditAttributes(
                operation.map(name -> Operation.valueOf(name.toUpperCase(Locale.ROOT))),
                insert(element, path),
                element.attribute(Element.DEFAULTS, "default")
                        .filter(value -> value.equals("true") || value.equals("1"))
                        .isPresent());
    }

    private static Optional<Edit.Insert> insert(Element element, DataPath path) throws DataException {
        Optional<String> where = element.attribute(Element.YANG, "insert");
        if (where.isEmpty()) {
            return Optional.empty();
        }
        return Optional.of(
                switch (where.get()) {
                    case "first", "last" -> new Edit.Insert(where.get().equals("first"), Optional.empty());
                    case "before", "after" ->
                        new Edit.Insert(where.get().equals("before"), Optional.of(neighbour(element, path)));
                    default ->
                        throw error(
                                ErrorTag.BAD_ATTRIBUTE,
                                "insert is first, last, before or after",
                                "insert",
                                element,
                                path);
                });
    }

    private static List<String> neighbour(Element element, DataPath path) throws DataException {
        SchemaNode schema = path.schema();
        String name = schema.kind() == SchemaNode.Kind.LIST ? "key" : "value";
        String text = element.attribute(Element.YANG, name)
                .orElseThrow(() ->
                        error(ErrorTag.MISSING_ATTRIBUTE, "insert needs the attribute " + name, name, element, path));
        try {
            if (schema.kind() == SchemaNode.Kind.LEAF_LIST) {
                return List.of(schema.type().canonical(text, element.prefixesFor(schema)));
            }
            String list = schema.pathFrom(schema.schema().root()).stream()
                    .map(node -> "/" + node.name())
                    .collect(joining());
            InstancePath.Step step = InstancePath.parse(
                            list + text.strip(), schema.schema(), element.prefixesFor(schema))
                    .steps()
                    .getLast();
            return schema.keys().stream()
                    .map(key -> step.keys().getOrDefault(key, ""))
                    .toList();
        } catch (InvalidValueException e) {
            throw error(
                    ErrorTag.BAD_ATTRIBUTE,
                    "the attribute " + name + " is not valid: " + e.getMessage(),
                    name,
                    element,
                    path);
        }
    }

    private static DataException error(ErrorTag tag, String cause, String attribute, Element element, DataPath path) {
        return DataError.of(tag, cause)
                .at(path)
                .onLine(element.line())
                .info("bad-attribute", attribute)
                .info("bad-element", element.name())
                .exception();
    }
}
