package io.vccvd.yang.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import java.io.IOException;
import java.io.Writer;

/** Writes data as RFC 7951 JSON. */
public final class JsonWriter {
    private static final JsonFactory FACTORY =
            JsonFactory.builder().disable(StreamWriteFeature.AUTO_CLOSE_TARGET).build();

    private final JsonGenerator json;

    private JsonWriter(JsonGenerator json) {
        this.json = json;
    }

    /** Writes an object with a container's children, and a line feed. */
    public static void write(Container container, Writer out, boolean indented) throws IOException {
        try (JsonGenerator json = FACTORY.createGenerator(out)) {
            if (indented) {
                Separators separators = Separators.createDefaultInstance()
                        .withObjectFieldValueSpacing(Separators.Spacing.AFTER)
                        .withObjectEmptySeparator("");
                json.setPrettyPrinter(new DefaultPrettyPrinter(separators)
                        .withArrayIndenter(DefaultIndenter.SYSTEM_LINEFEED_INSTANCE));
            }
            new JsonWriter(json).object(container);
            json.writeRaw('\n');
        }
    }

    private void object(Container container) throws IOException {
        json.writeStartObject();
        for (DataNode child : container.children()) {
            json.writeFieldName(child.schema().qualifiedName());
            switch (child) {
                case Container inner -> object(inner);
                case DataNode.Leaf leaf -> value(leaf.schema(), leaf.value());
                case EntryList list -> {
                    json.writeStartArray();
                    for (Container entry : list.stream().toList()) {
                        object(entry);
                    }
                    json.writeEndArray();
                }
                case DataNode.LeafList leaves -> {
                    json.writeStartArray();
                    for (String value : leaves.values()) {
                        value(leaves.schema(), value);
                    }
                    json.writeEndArray();
                }
            }
        }
        json.writeEndObject();
    }

    private void value(SchemaNode leaf, String value) throws IOException {
        switch (leaf.type().memberFor(value, leaf.schema())) {
            case ValueType.Integral number when !number.wide() -> json.writeNumber(value);
            case ValueType.Bool _ -> json.writeBoolean(Boolean.parseBoolean(value));
            case ValueType.Empty _ -> json.writeRawValue("[null]");
            default -> json.writeString(value);
        }
    }
}
