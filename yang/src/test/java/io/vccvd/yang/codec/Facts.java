package io.vccvd.yang.codec;

import static java.util.stream.Collectors.joining;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import com.google.gson.JsonPrimitive;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.opendaylight.yangtools.yang.common.Empty;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifierWithPredicates;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.PathArgument;
import org.opendaylight.yangtools.yang.data.api.schema.ChoiceNode;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.DataContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.LeafNode;
import org.opendaylight.yangtools.yang.data.api.schema.LeafSetNode;
import org.opendaylight.yangtools.yang.data.api.schema.MapEntryNode;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;
import org.opendaylight.yangtools.yang.data.api.schema.OrderedNodeContainer;
import org.opendaylight.yangtools.yang.model.api.ChoiceSchemaNode;
import org.opendaylight.yangtools.yang.model.api.ContainerSchemaNode;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;

/**
 * What a tree of ours or of YANG Tools' says, as sorted lines that can be compared: one for each value, list entry and
 * presence container. An entry of a list whose order matters has its position. Each side goes by its own schema.
 */
final class Facts {
    private final List<String> lines = new ArrayList<>();

    private Facts() {}

    static List<String> of(Container ours) {
        Facts facts = new Facts();
        facts.addOurs("", ours);
        return facts.lines.stream().sorted().toList();
    }

    static List<String> of(NormalizedNode theirs, DataNodeContainer schema) {
        Facts facts = new Facts();
        facts.addTheirs("", (DataContainerNode) theirs, schema);
        return facts.lines.stream().sorted().toList();
    }

    /**
     * How a JSON text spells each value's place, and whether the value is a string, a number, a boolean or null. YANG Tools'
     * reader would forgive a fault in either.
     */
    static List<String> shapeOf(String json) {
        return shapeOf("", JsonParser.parseString(json)).sorted().toList();
    }

    private static Stream<String> shapeOf(String path, JsonElement element) {
        return switch (element) {
            case JsonObject object ->
                object.entrySet().stream().flatMap(member -> shapeOf(path + "/" + member.getKey(), member.getValue()));
            case JsonArray array -> array.asList().stream().flatMap(item -> shapeOf(path + "[]", item));
            case JsonPrimitive value ->
                Stream.of(path + (value.isString() ? " string" : value.isNumber() ? " number" : " boolean"));
            default -> Stream.of(path + " null");
        };
    }

    private void addOurs(String parent, Container container) {
        for (DataNode child : container.children()) {
            SchemaNode schema = child.schema();
            String path = parent + "/" + schema.name();
            boolean ordered = schema.isUserOrdered()
                    || (child instanceof EntryList && schema.keys().isEmpty());
            int position = 0;
            switch (child) {
                case DataNode.Leaf leaf -> lines.add(path + " = " + leaf.value());
                case DataNode.LeafList leaves -> {
                    for (String value : leaves.values()) {
                        lines.add(path + (ordered ? "#" + position++ : "") + " = " + value);
                    }
                }
                case Container inner -> {
                    if (!schema.isStructural()) {
                        lines.add(path);
                    }
                    addOurs(path, inner);
                }
                case EntryList list -> {
                    for (Container entry : list.stream().toList()) {
                        lines.add(path + (ordered ? "#" + position++ : "") + entry.key());
                        addOurs(lines.getLast(), entry);
                    }
                }
            }
        }
    }

    private void addTheirs(String parent, DataContainerNode container, DataNodeContainer parentSchema) {
        for (NormalizedNode child : withoutChoices(container).toList()) {
            QName name = child.name().getNodeType();
            DataSchemaNode schema = find(parentSchema, name);
            String path = parent + "/" + name.getLocalName();
            if (child instanceof LeafNode<?> leaf) {
                lines.add(path + " = " + text(leaf.body()));
            } else if (child instanceof ContainerNode inner) {
                if (((ContainerSchemaNode) schema).isPresenceContainer()) {
                    lines.add(path);
                }
                addTheirs(path, inner, (DataNodeContainer) schema);
            } else {
                int position = 0;
                for (Object item : (Collection<?>) child.body()) {
                    String place = path + (child instanceof OrderedNodeContainer<?> ? "#" + position++ : "");
                    if (child instanceof LeafSetNode<?>) {
                        lines.add(place + " = " + text(((NormalizedNode) item).body()));
                    } else {
                        Collection<Object> key = item instanceof MapEntryNode entry
                                ? entry.name().values()
                                : List.of();
                        lines.add(place + key.stream().map(Facts::text).toList());
                        addTheirs(lines.getLast(), (DataContainerNode) item, (DataNodeContainer) schema);
                    }
                }
            }
        }
    }

    private static Stream<NormalizedNode> withoutChoices(DataContainerNode container) {
        return container.body().stream()
                .flatMap(child -> child instanceof ChoiceNode choice ? withoutChoices(choice) : Stream.of(child));
    }

    private static DataSchemaNode find(DataNodeContainer parent, QName name) {
        DataSchemaNode direct = parent.dataChildByName(name);
        return direct == null || direct instanceof ChoiceSchemaNode
                ? parent.findDataTreeChild(name).orElseThrow()
                : direct;
    }

    /** A value in the canonical form of RFC 7950 §9, with modules named as in RFC 7951. */
    static String text(Object value) {
        return switch (value) {
            case Empty _ -> "";
            case Set<?> bits -> bits.stream().map(String::valueOf).collect(joining(" "));
            case QName identity -> qualified(identity);
            case YangInstanceIdentifier path -> path(path);
            default -> value.toString();
        };
    }

    private static String qualified(QName name) {
        return YangTools.MODEL.findModule(name.getModule()).orElseThrow().getName() + ":" + name.getLocalName();
    }

    private static String path(YangInstanceIdentifier path) {
        StringBuilder text = new StringBuilder();
        QName above = null;
        for (PathArgument step : path.getPathArguments()) {
            QName name = step.getNodeType();
            if (step instanceof NodeIdentifierWithPredicates entry) {
                entry.asMap().forEach((key, value) -> {
                    String quote = text(value).contains("'") ? "\"" : "'";
                    text.append("[" + key.getLocalName() + "=" + quote + text(value) + quote + "]");
                });
            } else {
                boolean sameModule = above != null && above.getModule().equals(name.getModule());
                text.append('/').append(sameModule ? name.getLocalName() : qualified(name));
            }
            above = name;
        }
        return text.toString();
    }
}
