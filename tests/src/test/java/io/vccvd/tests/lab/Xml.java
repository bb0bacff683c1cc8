package io.vccvd.tests.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;

/** An XML document to ask questions of, by XPath without namespaces. */
public final class Xml {
    private final String text;
    private final Document document;

    public Xml(String text) {
        this.text = text;
        assertThat(text).startsWith("<");
        document = Lab.io(() -> DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(text.getBytes(UTF_8))));
    }

    public String at(String path) {
        return Lab.io(() -> XPathFactory.newInstance().newXPath().evaluate(path, document));
    }

    public Element root() {
        return document.getDocumentElement();
    }

    public long number(String path) {
        return Long.parseLong(at(path));
    }

    public List<String> all(String path) {
        NodeList nodes = (NodeList)
                Lab.io(() -> XPathFactory.newInstance().newXPath().evaluate(path, document, XPathConstants.NODESET));
        return IntStream.range(0, nodes.getLength())
                .mapToObj(i -> nodes.item(i).getTextContent())
                .toList();
    }

    /** The error-tag of a reply, or "ok" if it has none. */
    public String verdict() {
        return all("//error-tag").stream().findFirst().orElse("ok");
    }

    public Xml assertOk() {
        assertThat(verdict()).as(text).isEqualTo("ok");
        return this;
    }

    /** What is inside a reply's data element. */
    public String data() {
        return text.replaceFirst("(?s)^.*?<data( [^>]*?)?(/>.*|>)", "")
                .replaceFirst("(?s)</data>\\s*</rpc-reply>\\s*$", "");
    }

    @Override
    public String toString() {
        return text;
    }
}
