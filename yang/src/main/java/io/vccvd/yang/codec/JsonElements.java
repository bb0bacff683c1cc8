package io.vccvd.yang.codec;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads RFC 7951 JSON into {@link Element}s: one for a member, or one for each item if its value is an array. */
final class JsonElements {
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(XmlParser.MAX_DEPTH)
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build();

    private final JsonParser parser;
    private final HeapShare share;

    private JsonElements(JsonParser parser, HeapShare share) {
        this.parser = parser;
        this.share = share;
    }

    /** Returns a nameless element for the document's object. */
    static Element parse(String document, HeapShare share) throws DataException {
        try (JsonParser parser = FACTORY.createParser(document)) {
            JsonElements reader = new JsonElements(parser, share);
            if (parser.nextToken() != JsonToken.START_OBJECT) {
                throw reader.error("expected an object");
            }
            Element root = reader.value("", false, reader.line());
            if (parser.nextToken() != null) {
                throw reader.error("there is more after the closing brace");
            }
            return root;
        } catch (JsonProcessingException e) {
            JsonLocation location = e.getLocation();
            String cause = JsonFault.explain(e.getOriginalMessage());
            throw malformed(DataError.printable(cause), location == null ? 0 : location.getLineNr());
        } catch (IOException e) {
            throw malformed(DataError.printable(String.valueOf(e.getMessage())), 0);
        }
    }

    private Element value(String member, boolean inArray, int line) throws IOException, DataException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_OBJECT) {
            return element(
                    inArray ? Element.Form.JSON_OBJECT_IN_ARRAY : Element.Form.JSON_OBJECT,
                    member,
                    "",
                    members(),
                    line);
        }
        if (token == JsonToken.START_ARRAY || (token == JsonToken.VALUE_NULL && !inArray)) {
            throw error(DataError.quote(member)
                    + (inArray ? " has an array inside its array" : " is null; leave it out instead"));
        }
        String text = token == JsonToken.VALUE_NULL ? "" : parser.getText();
        return element(
                inArray ? Element.Form.JSON_VALUE_IN_ARRAY : Element.Form.JSON_VALUE, member, text, List.of(), line);
    }

    private Element element(Element.Form form, String member, String text, List<Element> children, int line)
            throws DataException {
        share.take(XmlParser.ELEMENT_BYTES);
        share.check();
        int colon = member.indexOf(':');
        return new Element(
                form,
                member.substring(0, Math.max(colon, 0)),
                member.substring(colon + 1),
                List.of(),
                Map.of(),
                text,
                children,
                line);
    }

    private List<Element> members() throws IOException, DataException {
        List<Element> members = new ArrayList<>();
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String member = parser.currentName();
            int line = line();
            if (parser.nextToken() == JsonToken.START_ARRAY) {
                if (parser.nextToken() == JsonToken.END_ARRAY) {
                    members.add(element(Element.Form.JSON_EMPTY_ARRAY, member, "", List.of(), line));
                }
                for (; parser.currentToken() != JsonToken.END_ARRAY; parser.nextToken()) {
                    members.add(value(member, true, line()));
                }
            } else {
                members.add(value(member, false, line));
            }
        }
        return members;
    }

    private int line() {
        return parser.currentTokenLocation().getLineNr();
    }

    private DataException error(String cause) {
        return malformed(cause, line());
    }

    private static DataException malformed(String cause, int line) {
        return DataError.of(ErrorTag.MALFORMED_MESSAGE, "not valid JSON: " + cause)
                .onLine(line)
                .exception();
    }
}
