package io.vccvd.yang.codec;

import static java.util.Objects.requireNonNull;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.stream.Location;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/** Reads XML into {@link Element}s. It follows a byte-order mark or a declared encoding, and never a DOCTYPE. */
public final class XmlParser {
    public static final int MAX_DEPTH = 64;
    public static final int MAX_ELEMENTS = 3_000_000;

    private static final int MAX_ATTRIBUTES = 64;
    private static final XMLInputFactory FACTORY = new WstxInputFactory();

    static {
        FACTORY.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        FACTORY.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        FACTORY.setProperty(WstxInputProperties.P_MAX_ATTRIBUTES_PER_ELEMENT, MAX_ATTRIBUTES);
        FACTORY.setProperty("com.ctc.wstx.lazyParsing", false);
    }

    private final XMLStreamReader reader;
    private int elementsLeft;

    private XmlParser(XMLStreamReader reader, int maxElements) {
        this.reader = reader;
        elementsLeft = maxElements;
    }

    public static Element parse(byte[] document) throws DataException {
        // Clients put line feeds between messages, and an XML declaration must come first.
        int start = 0;
        while (start < document.length - 1 && Character.isWhitespace(document[start]) && document[start + 1] != 0) {
            start++;
        }
        boolean declared = start + 1 < document.length && document[start + 1] == '?';
        int skipped = declared ? start : 0;
        return parse(new ByteArrayInputStream(document, skipped, document.length - skipped), MAX_ELEMENTS);
    }

    /** The attributes of the first element, if the document can be read that far. */
    public static List<Element.Attribute> rootAttributes(byte[] document) {
        try {
            XMLStreamReader reader = FACTORY.createXMLStreamReader(new ByteArrayInputStream(document));
            while (reader.next() != XMLStreamConstants.START_ELEMENT) {
                // Skip the prolog.
            }
            return new XmlParser(reader, 0).attributes();
        } catch (XMLStreamException _) {
            return List.of();
        }
    }

    public static Element parse(InputStream document, int maxElements) throws DataException {
        try {
            XMLStreamReader reader = FACTORY.createXMLStreamReader(document);
            try {
                return new XmlParser(reader, maxElements).document();
            } finally {
                reader.close();
            }
        } catch (XMLStreamException e) {
            Location location = e.getLocation();
            String cause = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, "not well-formed XML: " + DataError.printable(cause))
                    .onLine(location == null ? 0 : location.getLineNumber())
                    .exception();
        }
    }

    private Element document() throws XMLStreamException, DataException {
        Element root = null;
        while (reader.hasNext()) {
            int event = reader.next();
            if (event == XMLStreamConstants.DTD) {
                throw error(ErrorTag.MALFORMED_MESSAGE, "a DOCTYPE is not allowed");
            }
            if (event == XMLStreamConstants.START_ELEMENT) {
                root = element(Map.of(), 1);
            }
        }
        return requireNonNull(root);
    }

    private Element element(Map<String, String> outerPrefixes, int depth) throws XMLStreamException, DataException {
        if (depth > MAX_DEPTH) {
            throw error(ErrorTag.TOO_BIG, "elements are nested more than " + MAX_DEPTH + " deep");
        }
        elementsLeft -= 1 + reader.getAttributeCount();
        if (elementsLeft < 0) {
            throw error(ErrorTag.TOO_BIG, "the document has more elements than the limit allows");
        }
        String namespace = orEmpty(reader.getNamespaceURI());
        String name = reader.getLocalName();
        int line = reader.getLocation().getLineNumber();
        Map<String, String> prefixes = prefixes(outerPrefixes);
        List<Element.Attribute> attributes = attributes();
        List<Element> children = new ArrayList<>(0);
        StringBuilder text = new StringBuilder(0);
        for (int event = reader.next(); event != XMLStreamConstants.END_ELEMENT; event = reader.next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                children.add(element(prefixes, depth + 1));
            } else if (reader.hasText()
                    && event != XMLStreamConstants.COMMENT
                    && (children.isEmpty() || !reader.isWhiteSpace())) {
                text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
            }
        }
        String content = children.isEmpty() ? text.toString() : text.toString().strip();
        return new Element(
                Element.Form.XML, namespace, name, attributes, prefixes, content, List.copyOf(children), line);
    }

    private Map<String, String> prefixes(Map<String, String> outer) throws DataException {
        if (reader.getNamespaceCount() == 0) {
            return outer;
        }
        Map<String, String> inner = new HashMap<>(outer);
        for (int i = 0; i < reader.getNamespaceCount(); i++) {
            inner.put(orEmpty(reader.getNamespacePrefix(i)), orEmpty(reader.getNamespaceURI(i)));
        }
        if (inner.size() > MAX_ATTRIBUTES) {
            throw error(ErrorTag.TOO_BIG, "more than " + MAX_ATTRIBUTES + " namespace prefixes are in scope");
        }
        elementsLeft -= inner.size() / 4;
        return inner.equals(outer) ? outer : Map.copyOf(inner);
    }

    private List<Element.Attribute> attributes() {
        return reader.getAttributeCount() == 0
                ? List.of()
                : IntStream.range(0, reader.getAttributeCount())
                        .mapToObj(i -> new Element.Attribute(
                                orEmpty(reader.getAttributeNamespace(i)),
                                orEmpty(reader.getAttributePrefix(i)),
                                reader.getAttributeLocalName(i),
                                reader.getAttributeValue(i)))
                        .toList();
    }

    private DataException error(ErrorTag tag, String cause) {
        return DataError.of(tag, cause)
                .onLine(reader.getLocation().getLineNumber())
                .exception();
    }

    private static String orEmpty(@Nullable String text) {
        return text == null ? "" : text;
    }
}
