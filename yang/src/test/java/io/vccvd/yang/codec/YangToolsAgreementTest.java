package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.yang.codec.YangTools.Document;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.StringWriter;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;

/**
 * YANG Tools judges our tree and codecs: on data generated from the modules, ours must read the values that its XML and
 * JSON codecs wrote, and its must read the values that ours wrote. {@code -Dvccvd.seed} tries other data.
 */
class YangToolsAgreementTest {
    private static final long SEED = Long.getLong("vccvd.seed", 1);

    /** Enough of the trees are full for each case of the widest choice to be in one. */
    private static final List<Double> DENSITIES = List.of(0.3, 0.5, 0.7, 0.9, 1.0, 1.0, 1.0, 1.0, 1.0);

    private static final int MOST_TREES = 200;

    private final Set<SchemaNode> seen = new HashSet<>();

    @Test
    void onConfigurations() throws Exception {
        assertAgreement(YangTools.datastore(), EditReader.Content.CONFIG);
    }

    @Test
    void onState() throws Exception {
        assertAgreement(YangTools.datastore(), EditReader.Content.ANY);
    }

    @ParameterizedTest
    @MethodSource("io.vccvd.yang.codec.YangTools#messages")
    void onNotificationsAndActions(Document message) throws Exception {
        assertAgreement(message, EditReader.Content.ANY);
    }

    /** Tries trees with gaps, full ones, and then more until every node has had every sample of its type. */
    private void assertAgreement(Document document, EditReader.Content content) throws Exception {
        boolean withState = content == EditReader.Content.ANY;
        SampleTrees trees = new SampleTrees(document, withState, SEED);
        for (double density : DENSITIES) {
            assertAgreement(document, content, trees.random(density));
        }
        for (int count = 0; !trees.hasTriedEverything(); count++) {
            assertThat(count).as("trees needed to try every value").isLessThan(MOST_TREES);
            assertAgreement(document, content, trees.untried());
        }
        assertThat(below(document.ours()).filter(node -> (withState || node.isConfig()) && !seen.contains(node)))
                .as("nodes that were in no tree")
                .isEmpty();
    }

    private void assertAgreement(Document document, EditReader.Content content, ContainerNode theirs) throws Exception {
        List<String> facts = Facts.of(theirs, document.theirs());
        String theirXml = YangTools.writeXml(document, theirs);
        String theirJson = YangTools.writeJson(document, theirs);
        Container ours = EditReader.data(XmlParser.parse(theirXml.getBytes(UTF_8)), document.ours(), content);
        assertSame("we read their XML", Facts.of(ours), facts);
        Element members = JsonElements.parse(theirJson, HeapShare.of(Long.MAX_VALUE));
        assertSame("we read their JSON", Facts.of(EditReader.data(members, document.ours(), content)), facts);

        for (boolean indented : List.of(false, true)) {
            StringBuilder xml = new StringBuilder();
            new XmlWriter(xml, indented)
                    .start(
                            document.name().getLocalName(),
                            document.name().getNamespace().toString())
                    .children(ours)
                    .end();
            StringWriter json = new StringWriter();
            JsonWriter.write(ours, json, indented);
            assertSame(
                    "they read our XML",
                    Facts.of(YangTools.readXml(document, xml.toString()), document.theirs()),
                    facts);
            assertSame(
                    "they read our JSON",
                    Facts.of(YangTools.readJson(document, json.toString()), document.theirs()),
                    facts);
            assertSame("we write JSON", Facts.shapeOf(json.toString()), Facts.shapeOf(theirJson));
            if (content == EditReader.Content.CONFIG && !facts.isEmpty()) {
                assertSame("we load our XML as a file", load(xml.toString()), facts);
                assertSame("we load our JSON as a file", load(json.toString()), facts);
            }
        }
        if (content == EditReader.Content.CONFIG && !facts.isEmpty()) {
            assertSame("we load their JSON as a file", load(theirJson), facts);
        }
        note(ours);
    }

    /** Files go through the repairs for pasted text, which must leave a correct one alone. */
    private static List<String> load(String file) throws DataException {
        return Facts.of(ConfigFile.parse(file.getBytes(UTF_8), Schema.get())
                .edit()
                .applyTo(Container.empty(Schema.get().root())));
    }

    private static void assertSame(String what, List<String> found, List<String> expected) {
        if (!found.equals(expected)) {
            throw new AssertionError("%s differently%nonly expected: %s%nonly found: %s"
                    .formatted(what, someNotIn(expected, found), someNotIn(found, expected)));
        }
    }

    private static List<String> someNotIn(List<String> lines, List<String> others) {
        return lines.stream().filter(line -> !others.contains(line)).limit(3).toList();
    }

    private void note(DataNode node) {
        seen.add(node.schema());
        switch (node) {
            case Container container -> container.children().forEach(this::note);
            case EntryList list -> list.stream().forEach(this::note);
            case DataNode.Leaf _, DataNode.LeafList _ -> {}
        }
    }

    private static Stream<SchemaNode> below(SchemaNode parent) {
        return parent.children().stream().flatMap(child -> Stream.concat(Stream.of(child), below(child)));
    }
}
