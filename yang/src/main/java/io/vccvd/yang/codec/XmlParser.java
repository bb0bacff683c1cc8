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

    /** An element, and the edit and the node that are made of it. */
    static final int ELEMENT_BYTES = 300;

    /** How far into a document its first element is looked for. */
    private static final int START_BYTES = 1 << 16;

    /** Takes a long document in pieces, so that its elements are never all in memory at once. */
    public interface Pieces {
        /** How many children an element has when it is offered. */
        int CHILDREN = 1000;

        /**
         * Is offered an unfinished element with its latest children. The root's depth is 1.
         *
         * @return whether it took them, so that they are left out of the finished element
         */
        boolean take(Element unfinished, int depth) throws DataException;
    }

    private static final Pieces WHOLE = (_, _) -> false;

    private final XMLStreamReader reader;
    private final Pieces pieces;
    private final HeapShare share;
    private final Runnable tokenEnded;
    private int elementsLeft;

    private XmlParser(XMLStreamReader reader, int maxElements, HeapShare share, Runnable tokenEnded, Pieces pieces) {
        this.pieces = pieces;
        this.reader = reader;
        this.share = share;
        this.tokenEnded = tokenEnded;
        elementsLeft = maxElements;
    }

    /** Each document gets a factory of its own, since one keeps the names that it has read, however long. */
    private static XMLStreamReader open(InputStream document) throws XMLStreamException {
        XMLInputFactory factory = new WstxInputFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(WstxInputProperties.P_MAX_ATTRIBUTES_PER_ELEMENT, MAX_ATTRIBUTES);
        factory.setProperty("com.ctc.wstx.lazyParsing", false);
        factory.setProperty("org.codehaus.stax2.internNames", false);
        factory.setProperty("org.codehaus.stax2.internNsUris", false);
        return factory.createXMLStreamReader(document);
    }

    public static Element parse(byte[] document) throws DataException {
        return parse(document, HeapShare.of(Long.MAX_VALUE));
    }

    /** Charges a share for the elements, and refuses a document for which it has no room. */
    public static Element parse(byte[] document, HeapShare share) throws DataException {
        return parse(document, MAX_ELEMENTS, share);
    }

    /** A file may hold all that an agent has stored, so only the share limits its elements. */
    static Element parseFile(byte[] document, HeapShare share) throws DataException {
        return parse(document, Integer.MAX_VALUE, share);
    }

    private static Element parse(byte[] document, int maxElements, HeapShare share) throws DataException {
        // Clients put line feeds between messages, and an XML declaration must come first.
        int start = 0;
        while (start < document.length - 1 && Character.isWhitespace(document[start]) && document[start + 1] != 0) {
            start++;
        }
        boolean declared = start + 1 < document.length && document[start + 1] == '?';
        MeteredInput input = new MeteredInput(document, declared ? start : 0, share);
        return parse(input, maxElements, share, input::tokenEnded, WHOLE);
    }

    /** The attributes of the first element, if the document can be read that far. */
    public static List<Element.Attribute> rootAttributes(byte[] document) {
        try {
            XMLStreamReader reader = open(new ByteArrayInputStream(document, 0, START_BYTES));
            while (reader.next() != XMLStreamConstants.START_ELEMENT) {
                // Skip the prolog.
            }
            return attributes(reader);
        } catch (XMLStreamException _) {
            return List.of();
        }
    }

    public static Element parse(InputStream document, int maxElements) throws DataException {
        return parse(document, maxElements, HeapShare.of(Long.MAX_VALUE), () -> {}, WHOLE);
    }

    /** Reads a document that the agent wrote itself, and returns what was not taken of it. */
    public static Element parse(InputStream document, Pieces pieces) throws DataException {
        return parse(document, Integer.MAX_VALUE, HeapShare.of(Long.MAX_VALUE), () -> {}, pieces);
    }

    private static Element parse(
            InputStream document, int maxElements, HeapShare share, Runnable tokenEnded, Pieces pieces)
            throws DataException {
        try {
            XMLStreamReader reader = open(document);
            try {
                return new XmlParser(reader, maxElements, share, tokenEnded, pieces).document();
            } finally {
                reader.close();
            }
        } catch (XMLStreamException e) {
            // Input that was cut short for want of room is not the client's fault.
            share.check();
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
            int event = next();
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
        count(1 + reader.getAttributeCount());
        String namespace = orEmpty(reader.getNamespaceURI());
        String name = reader.getLocalName();
        int line = reader.getLocation().getLineNumber();
        Map<String, String> prefixes = prefixes(outerPrefixes);
        List<Element.Attribute> attributes = attributes(reader);
        List<Element> children = new ArrayList<>(0);
        StringBuilder text = new StringBuilder(0);
        for (int event = next(); event != XMLStreamConstants.END_ELEMENT; event = next()) {
            if (event == XMLStreamConstants.START_ELEMENT) {
                children.add(element(prefixes, depth + 1));
                if (children.size() == Pieces.CHILDREN
                        && pieces.take(
                                new Element(
                                        Element.Form.XML,
                                        namespace,
                                        name,
                                        attributes,
                                        prefixes,
                                        "",
                                        List.copyOf(children),
                                        line),
                                depth)) {
                    children.clear();
                }
            } else if (reader.hasText()
                    && event != XMLStreamConstants.COMMENT
                    && (children.isEmpty() || !reader.isWhiteSpace())) {
                // A builder has room to spare, and is copied.
                share.take(4L * reader.getTextLength());
                text.append(reader.getTextCharacters(), reader.getTextStart(), reader.getTextLength());
            }
        }
        String content = children.isEmpty() ? text.toString() : text.toString().strip();
        share.drop(4L * text.length());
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
        count(inner.size() / 4);
        share.take((long) ELEMENT_BYTES * reader.getNamespaceCount());
        return inner.equals(outer) ? outer : Map.copyOf(inner);
    }

    private int next() throws XMLStreamException, DataException {
        int event = reader.next();
        tokenEnded.run();
        if (event == XMLStreamConstants.PROCESSING_INSTRUCTION) {
            // The reader keeps its name.
            share.take(ELEMENT_BYTES);
        }
        share.check();
        return event;
    }

    private void count(int elements) throws DataException {
        elementsLeft -= elements;
        if (elementsLeft < 0) {
            throw error(ErrorTag.TOO_BIG, "the document has more elements than the limit allows");
        }
        share.take((long) ELEMENT_BYTES * elements);
    }

    private static List<Element.Attribute> attributes(XMLStreamReader reader) {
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
