package io.vccvd.yang.codec;

import io.vccvd.yang.schema.Prefixes;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * An XML element, or a JSON member in the same shape, before anything is known of its meaning.
 *
 * @param namespace in XML a URI, in JSON a module's name; empty if there is none
 * @param prefixes the XML namespace declarations in scope
 */
public record Element(
        Form form,
        String namespace,
        String name,
        List<Attribute> attributes,
        Map<String, String> prefixes,
        String text,
        List<Element> children,
        int line) {

    /** NETCONF's own namespace, which also holds the {@code operation} attribute. */
    public static final String NETCONF = "urn:ietf:params:xml:ns:netconf:base:1.0";

    /** The namespace of subscriptions and notifications (RFC 5277). */
    public static final String NOTIFICATIONS = "urn:ietf:params:xml:ns:netconf:notification:1.0";

    /** The namespace of the attributes and error details that RFC 7950 defines. */
    public static final String YANG = "urn:ietf:params:xml:ns:yang:1";

    /** The namespace of the attribute that marks a default (RFC 6243 §6). */
    public static final String DEFAULTS = "urn:ietf:params:xml:ns:netconf:default:1.0";

    /** How the element was written. */
    public enum Form {
        XML,
        JSON_OBJECT,
        JSON_VALUE,
        JSON_OBJECT_IN_ARRAY,
        JSON_VALUE_IN_ARRAY,
        JSON_EMPTY_ARRAY
    }

    /** An XML attribute. Its namespace and prefix are empty if it has none. */
    public record Attribute(String namespace, String prefix, String name, String value) {}

    /** The first child with this local name. */
    public Optional<Element> child(String childName) {
        return children(childName).findFirst();
    }

    public Stream<Element> children(String childName) {
        return children.stream().filter(child -> child.name.equals(childName));
    }

    /** The first element at a path of local names. */
    public Optional<Element> find(String path) {
        int slash = path.indexOf('/');
        return slash < 0
                ? child(path)
                : child(path.substring(0, slash)).flatMap(child -> child.find(path.substring(slash + 1)));
    }

    /** The text at a path of local names, without the space around it. */
    public Optional<String> textAt(String path) {
        return find(path).map(element -> element.text.strip());
    }

    public Optional<String> attribute(String attributeNamespace, String attributeName) {
        return attributes.stream()
                .filter(attribute ->
                        attribute.name.equals(attributeName) && attribute.namespace.equals(attributeNamespace))
                .map(Attribute::value)
                .findFirst();
    }

    /** Resolves the prefixes in a value of this element, which is an instance of {@code node}. */
    public Prefixes prefixesFor(SchemaNode node) {
        Schema schema = node.schema();
        return form == Form.XML
                ? prefix -> schema.moduleOf(prefixes.getOrDefault(prefix, ""))
                : prefix -> prefix.isEmpty() ? Optional.of(node.module()) : schema.moduleNamed(prefix);
    }
}
