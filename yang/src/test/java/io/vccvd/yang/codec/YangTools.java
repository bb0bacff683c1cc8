package io.vccvd.yang.codec;

import static java.util.stream.Collectors.toSet;

import com.google.gson.stream.JsonReader;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.YangModule;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.opendaylight.yangtools.yang.common.QName;
import org.opendaylight.yangtools.yang.data.api.YangInstanceIdentifier.NodeIdentifier;
import org.opendaylight.yangtools.yang.data.api.schema.ContainerNode;
import org.opendaylight.yangtools.yang.data.api.schema.NormalizedNode;
import org.opendaylight.yangtools.yang.data.api.schema.stream.NormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.api.schema.stream.NormalizedNodeWriter;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONCodecFactory;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONCodecFactorySupplier;
import org.opendaylight.yangtools.yang.data.codec.gson.JSONNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.codec.gson.JsonParserStream;
import org.opendaylight.yangtools.yang.data.codec.gson.JsonWriterFactory;
import org.opendaylight.yangtools.yang.data.codec.xml.XMLStreamNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.codec.xml.XmlCodecFactory;
import org.opendaylight.yangtools.yang.data.codec.xml.XmlParserStream;
import org.opendaylight.yangtools.yang.data.impl.schema.ImmutableNormalizedNodeStreamWriter;
import org.opendaylight.yangtools.yang.data.impl.schema.NormalizationResultHolder;
import org.opendaylight.yangtools.yang.data.spi.node.ImmutableNodes;
import org.opendaylight.yangtools.yang.model.api.ActionNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataNodeContainer;
import org.opendaylight.yangtools.yang.model.api.DataSchemaNode;
import org.opendaylight.yangtools.yang.model.api.EffectiveModelContext;
import org.opendaylight.yangtools.yang.model.api.EffectiveStatementInference;
import org.opendaylight.yangtools.yang.model.api.SchemaContext;
import org.opendaylight.yangtools.yang.model.api.source.SourceIdentifier;
import org.opendaylight.yangtools.yang.model.api.stmt.FeatureSet;
import org.opendaylight.yangtools.yang.model.spi.source.StringYangTextSource;
import org.opendaylight.yangtools.yang.model.util.SchemaInferenceStack;
import org.opendaylight.yangtools.yang.parser.api.YangParser;
import org.opendaylight.yangtools.yang.parser.api.YangParserException;
import org.opendaylight.yangtools.yang.parser.api.YangParserFactory;

/** OpenDaylight's reading of the modules that the agent hands out, and its XML and JSON codecs. */
final class YangTools {
    static final EffectiveModelContext MODEL = parseModules();

    private static final JSONCodecFactory JSON = JSONCodecFactorySupplier.RFC7951.getShared(MODEL);
    private static final XmlCodecFactory XML = XmlCodecFactory.create(MODEL);
    private static final XMLInputFactory XML_INPUT = XMLInputFactory.newFactory();
    private static final XMLOutputFactory XML_OUTPUT = XMLOutputFactory.newFactory();

    static {
        XML_OUTPUT.setProperty(XMLOutputFactory.IS_REPAIRING_NAMESPACES, true);
    }

    /** What one document holds: a datastore, a notification, or an action's input or output. */
    record Document(QName name, DataNodeContainer theirs, SchemaNode ours, EffectiveStatementInference place) {
        @Override
        public String toString() {
            return ours.isRoot() ? "the datastore" : ours.toString();
        }
    }

    private YangTools() {}

    private static EffectiveModelContext parseModules() {
        YangParser parser = ServiceLoader.load(YangParserFactory.class)
                .findFirst()
                .orElseThrow()
                .createParser();
        try {
            for (YangModule module : Schema.get().modules()) {
                parser.addSource(new StringYangTextSource(new SourceIdentifier(module.name()), module.text()));
            }
            parser.setSupportedFeatures(FeatureSet.of(Schema.get().modules().stream()
                    .flatMap(module -> module.features().stream()
                            .map(feature -> QName.create(module.namespace(), module.revision(), feature)))
                    .collect(toSet())));
            return parser.buildEffectiveModel();
        } catch (IOException | YangParserException e) {
            throw new IllegalStateException(e);
        }
    }

    static Document datastore() {
        return new Document(
                SchemaContext.NAME,
                MODEL,
                Schema.get().root(),
                SchemaInferenceStack.of(MODEL).toInference());
    }

    /** Every notification, and the input and output of every action. */
    static List<Document> messages() {
        List<Document> found = new ArrayList<>();
        SchemaInferenceStack stack = SchemaInferenceStack.of(MODEL);
        MODEL.getNotifications().forEach(notification -> {
            QName name = notification.getQName();
            found.add(document(stack, name, notification, Schema.get().root().notification(name.getLocalName())));
        });
        addActions(stack, MODEL, Schema.get().root(), found);
        return found;
    }

    private static void addActions(
            SchemaInferenceStack stack, DataNodeContainer theirs, SchemaNode ours, List<Document> found) {
        if (theirs instanceof ActionNodeContainer holder) {
            holder.getActions().forEach(action -> {
                SchemaNode operation =
                        ours.operation(action.getQName().getLocalName()).orElseThrow();
                stack.enterSchemaTree(action.getQName());
                for (var part : List.of(action.getInput(), action.getOutput())) {
                    QName name = part.getQName();
                    found.add(document(stack, name, part, operation.child(name.getLocalName())));
                }
                stack.exit();
            });
        }
        for (DataSchemaNode child : theirs.getChildNodes()) {
            if (child instanceof DataNodeContainer inner) {
                stack.enterSchemaTree(child.getQName());
                addActions(stack, inner, ours.child(child.getQName().getLocalName()), found);
                stack.exit();
            }
        }
    }

    private static Document document(
            SchemaInferenceStack parent, QName name, DataNodeContainer theirs, SchemaNode ours) {
        SchemaInferenceStack stack = parent.copy();
        stack.enterSchemaTree(name);
        return new Document(name, theirs, ours, stack.toInference());
    }

    static String writeXml(Document document, ContainerNode data) throws IOException, XMLStreamException {
        StringWriter text = new StringWriter();
        XMLStreamWriter xml = XML_OUTPUT.createXMLStreamWriter(text);
        xml.writeStartElement(
                "",
                document.name().getLocalName(),
                document.name().getNamespace().toString());
        writeChildren(data, XMLStreamNormalizedNodeStreamWriter.create(xml, document.place()));
        xml.writeEndElement();
        xml.close();
        return text.toString();
    }

    static String writeJson(Document document, ContainerNode data) throws IOException {
        StringWriter text = new StringWriter();
        var json = JsonWriterFactory.createJsonWriter(text, 1).beginObject();
        writeChildren(
                data,
                JSONNormalizedNodeStreamWriter.createNestedWriter(
                        JSON, document.place(), document.name().getNamespace(), json));
        json.endObject().close();
        return text.toString();
    }

    private static void writeChildren(ContainerNode data, NormalizedNodeStreamWriter codec) throws IOException {
        NormalizedNodeWriter writer = NormalizedNodeWriter.forStreamWriter(codec);
        for (NormalizedNode child : data.body()) {
            writer.write(child);
        }
        writer.flush();
    }

    static NormalizedNode readXml(Document document, String text) throws IOException, XMLStreamException {
        NormalizationResultHolder result = new NormalizationResultHolder();
        XmlParserStream.create(ImmutableNormalizedNodeStreamWriter.from(result), XML, document.place())
                .parse(XML_INPUT.createXMLStreamReader(new StringReader(text)));
        return result.getResult().data();
    }

    static NormalizedNode readJson(Document document, String text) {
        ContainerNode.Builder result = ImmutableNodes.newContainerBuilder();
        result.withNodeIdentifier(new NodeIdentifier(document.name()));
        JsonParserStream.create(ImmutableNormalizedNodeStreamWriter.from(result), JSON, document.place())
                .parse(new JsonReader(new StringReader(text)));
        return result.build();
    }
}
