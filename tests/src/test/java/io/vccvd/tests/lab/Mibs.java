package io.vccvd.tests.lab;

import java.math.BigInteger;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** What MIB modules say of their objects, as libsmi reads them. */
public final class Mibs {
    /**
     * {@code wireType} is net-snmp's name for it. Without {@code ranges}, any number or any size is allowed.
     * {@code labels} are its named numbers or bits, each as {@code up(1)}. {@code index} is empty for a scalar.
     */
    public record MibObject(
            String name,
            String oid,
            String access,
            String wireType,
            List<Range> ranges,
            List<String> labels,
            List<String> index,
            String units,
            String defaultValue) {}

    public record Range(BigInteger min, BigInteger max) {
        public boolean contains(BigInteger value) {
            return min.compareTo(value) <= 0 && value.compareTo(max) <= 0;
        }
    }

    private static final Map<String, String> WIRE_TYPES = Map.of(
            "Counter32",
            "Counter32",
            "Counter64",
            "Counter64",
            "TimeTicks",
            "Timeticks",
            "IpAddress",
            "IpAddress",
            "Opaque",
            "Opaque",
            "Unsigned32",
            "Gauge32",
            "Integer32",
            "INTEGER",
            "OctetString",
            "Hex-STRING",
            "ObjectIdentifier",
            "OID");

    private final Host host;
    private final Path folder;
    private final Map<String, Element> modules = new HashMap<>();

    public Mibs(Host host) {
        this(host, Needs.ROOT.resolve("mibs"));
    }

    /** {@code folder} has our own modules. */
    public Mibs(Host host, Path folder) {
        Needs.packages("smitools");
        this.host = host;
        this.folder = folder;
    }

    public List<MibObject> objects(String module) {
        return Stream.of("scalar", "column")
                .flatMap(kind -> below(module(module), kind))
                .map(this::describe)
                .toList();
    }

    /** The OID of each notification, by its name. */
    public Map<String, String> notifications(String module) {
        return below(module(module), "notification")
                .collect(Collectors.toMap(node -> node.getAttribute("name"), node -> node.getAttribute("oid")));
    }

    /** The objects that a notification carries, in their order. */
    public List<String> bindings(String module, String notification) {
        return names(below(named(module, "notification", notification), "object"))
                .toList();
    }

    public Stream<String> members(String module, String group) {
        return names(below(named(module, "group", group), "member"));
    }

    /** The groups that the module's current compliance statements require. */
    public List<String> mandatoryGroups(String module) {
        return names(below(module(module), "compliance")
                        .filter(statement -> statement.getAttribute("status").equals("current"))
                        .flatMap(statement -> below(statement, "mandatory")))
                .toList();
    }

    private MibObject describe(Element node) {
        List<Element> lineage = new ArrayList<>();
        List<String> names = new ArrayList<>();
        Optional<Element> next = below(node, "syntax")
                .flatMap(syntax -> Stream.concat(below(syntax, "typedef"), below(syntax, "type")))
                .findFirst();
        while (next.isPresent()) {
            Element type = next.get();
            names.add(type.getAttribute("name"));
            Element definition = type.getAttribute("module").isEmpty()
                    ? type
                    : named(type.getAttribute("module"), "typedef", type.getAttribute("name"));
            lineage.add(definition);
            next = below(definition, "parent").findFirst();
        }
        names.add(lineage.getLast().getAttribute("basetype"));
        boolean bits = names.contains("Bits");
        String wireType = names.stream()
                .filter(WIRE_TYPES::containsKey)
                .map(WIRE_TYPES::get)
                .findFirst()
                .orElse(bits ? "Hex-STRING" : "INTEGER");
        List<Range> ranges = lineage.stream()
                .map(Mibs::ranges)
                .filter(found -> !found.isEmpty() && !bits)
                .findFirst()
                .orElse(List.of());
        return new MibObject(
                node.getAttribute("name"),
                "." + node.getAttribute("oid"),
                below(node, "access").findFirst().orElseThrow().getTextContent(),
                wireType,
                ranges,
                lineage.stream()
                        .flatMap(type -> below(type, "namednumber"))
                        .map(named -> named.getAttribute("name") + "(" + named.getAttribute("number") + ")")
                        .toList(),
                node.getTagName().equals("column")
                        ? below((Element) node.getParentNode(), "linkage")
                                .flatMap(linkage -> names(below(linkage, "*")))
                                .toList()
                        : List.of(),
                text(node, "units"),
                text(node, "default"));
    }

    private static String text(Element node, String tag) {
        return below(node, tag).findFirst().map(Element::getTextContent).orElse("");
    }

    private static List<Range> ranges(Element type) {
        return Stream.concat(
                        below(type, "range").map(range -> range(range, "min", "max")),
                        below(type, "namednumber").map(named -> range(named, "number", "number")))
                .toList();
    }

    private static Range range(Element node, String min, String max) {
        return new Range(new BigInteger(node.getAttribute(min)), new BigInteger(node.getAttribute(max)));
    }

    private Element named(String module, String kind, String name) {
        return below(module(module), kind)
                .filter(node -> node.getAttribute("name").equals(name))
                .findFirst()
                .orElseThrow(() -> new AssertionError(module + " has no " + name));
    }

    private Element module(String name) {
        return modules.computeIfAbsent(name, _ -> {
            String dump = host.run(
                            "env",
                            "SMIPATH=" + Needs.reference("mibs") + ":" + folder,
                            "smidump",
                            "-k",
                            "-f",
                            "xml",
                            name)
                    .out();
            // Without its DOCTYPE, which the parser would fetch.
            return new Xml(dump.replaceFirst("<!DOCTYPE[^>]*>", "")).root();
        });
    }

    private static Stream<String> names(Stream<Element> nodes) {
        return nodes.map(node -> node.getAttribute("name"));
    }

    private static Stream<Element> below(Element parent, String tag) {
        NodeList nodes = parent.getElementsByTagName(tag);
        return IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i));
    }
}
