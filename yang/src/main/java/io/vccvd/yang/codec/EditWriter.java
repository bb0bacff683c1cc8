package io.vccvd.yang.codec;

import static java.util.Objects.requireNonNull;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Writes differences as the content of an edit-config that brings them about. */
public final class EditWriter {
    private final XmlWriter xml;
    private final List<DataPath> open = new ArrayList<>();

    private EditWriter(XmlWriter xml) {
        this.xml = xml;
    }

    /** Writes a {@code config} element for what {@link Difference#between} found. */
    public static void write(List<Difference> differences, XmlWriter xml) {
        xml.start("config", Element.NETCONF).attribute("xmlns:nc", Element.NETCONF);
        EditWriter writer = new EditWriter(xml);
        Set<DataPath> removed = differences.stream()
                .filter(difference ->
                        difference.after() == null && difference.path().schema().kind() == SchemaNode.Kind.CONTAINER)
                .map(Difference::path)
                .collect(Collectors.toSet());
        differences.stream()
                .filter(difference -> removed.isEmpty()
                        || difference.path().parent().steps().stream().noneMatch(removed::contains))
                .forEach(writer::write);
        writer.moveTo(List.of());
        xml.end();
    }

    private void write(Difference difference) {
        DataPath path = difference.path();
        DataNode before = difference.before();
        DataNode after = difference.after();
        if (after != null && path.schema().kind() == SchemaNode.Kind.CONTAINER) {
            moveTo(path.steps());
            return;
        }
        moveTo(path.parent().steps());
        boolean whole = before instanceof EntryList || before instanceof DataNode.LeafList;
        if (before != null && (after == null || whole)) {
            remove(before);
        }
        if (after instanceof Container entry) {
            xml.start(path.schema())
                    .attribute("nc:operation", "replace")
                    .children(entry)
                    .end();
        } else if (after != null) {
            xml.node(after);
        }
    }

    private void remove(DataNode node) {
        SchemaNode schema = node.schema();
        switch (node) {
            case EntryList list -> list.stream().forEach(this::remove);
            case DataNode.LeafList leaves ->
                leaves.values()
                        .forEach(value ->
                                startRemoval(schema).value(schema, value).end());
            case DataNode.Leaf _ -> startRemoval(schema).end();
            case Container container -> {
                startRemoval(schema);
                schema.keys().forEach(key -> xml.node(requireNonNull(container.get(key))));
                xml.end();
            }
        }
    }

    private XmlWriter startRemoval(SchemaNode schema) {
        return xml.start(schema).attribute("nc:operation", "remove");
    }

    /** Closes and opens containers until exactly these are open. */
    private void moveTo(List<DataPath> containers) {
        while (open.size() > containers.size() || !open.equals(containers.subList(0, open.size()))) {
            open.removeLast();
            xml.end();
        }
        for (DataPath container : containers.subList(open.size(), containers.size())) {
            open.add(container);
            xml.start(container.schema());
        }
    }
}
