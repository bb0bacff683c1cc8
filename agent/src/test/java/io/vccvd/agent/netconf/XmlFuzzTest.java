package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The XML of a message, and the reading of an edit from it. */
class XmlFuzzTest extends FuzzTarget {
    private static final String CONFIG = """
            <config message-id='1' xmlns:nc='urn:ietf:params:xml:ns:netconf:base:1.0'>
            <system xmlns='urn:vccvd:system'><contact nc:operation='replace'>a &amp; &#x42;<![CDATA[<c>]]></contact>
            <!-- a comment --><?target data?></system></config>""";

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                        CONFIG.getBytes(UTF_8),
                        ("\n<?xml version='1.0' encoding='ISO-8859-1'?>" + CONFIG).getBytes(ISO_8859_1),
                        ("<?xml version='1.1' encoding='UTF-16'?>" + CONFIG).getBytes(StandardCharsets.UTF_16),
                        "\uFEFF<a xml:lang='\u00e9'>\u6771\ud83d\ude00<b/></a>".getBytes(UTF_8),
                        "<a/>".getBytes(StandardCharsets.UTF_32BE),
                        ("<a>".repeat(XmlParser.MAX_DEPTH) + "</a>".repeat(XmlParser.MAX_DEPTH)).getBytes(UTF_8),
                        """
                        <c><tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t</name><local-address>2001:db8::1\
                        </local-address><mpls-udp><out-label xmlns:y='urn:ietf:params:xml:ns:yang:1' y:insert='first'>16\
                        </out-label></mpls-udp></tunnel></tunnels></c>""".getBytes(UTF_8))
                .map(document -> Script.of(0, Step.of(0, document)));
    }

    @Override
    protected boolean play(Script script) {
        boolean accepted = false;
        for (Step step : script.steps()) {
            accepted = read(step.bytes());
        }
        return accepted;
    }

    private static boolean read(byte[] document) {
        List<Element.Attribute> attributes = XmlParser.rootAttributes(document);
        for (Element.Attribute attribute : attributes) {
            assertCanBeSent(
                    xml -> xml.start("a").attribute("b", attribute.value()).end());
        }
        Element root;
        try {
            root = XmlParser.parse(document);
        } catch (DataException e) {
            assertThat(e.errors().getFirst().tag()).isIn(ErrorTag.MALFORMED_MESSAGE, ErrorTag.TOO_BIG);
            assertCanBeSent(errors(e));
            return false;
        }
        assertThat(depth(root)).isLessThanOrEqualTo(XmlParser.MAX_DEPTH);
        try {
            Container tree = EditReader.read(root, Schema.get().root(), Operation.MERGE, EditReader.Content.EDIT)
                    .applyTo(Container.empty(Schema.get().root()));
            Element stored =
                    assertCanBeSent(xml -> xml.start("config").children(tree).end());
            assertThat(EditReader.data(stored, Schema.get().root(), EditReader.Content.CONFIG))
                    .as("what is accepted reads back as it was written")
                    .isEqualTo(tree);
        } catch (DataException e) {
            assertCanBeSent(errors(e));
        }
        return true;
    }

    private static Consumer<XmlWriter> errors(DataException refusal) {
        return xml -> {
            Reply.errors(refusal.errors()).writeTo(xml.start("rpc-reply", Element.NETCONF));
            xml.end();
        };
    }

    /** Whatever of the input comes back in a reply, or goes into the journal, must leave that well-formed. */
    private static Element assertCanBeSent(Consumer<XmlWriter> message) {
        String text = XmlWriter.toString(message);
        assertThat(text).doesNotContain("]]>]]>");
        try {
            return XmlParser.parse(text.getBytes(UTF_8));
        } catch (DataException e) {
            throw new AssertionError("we wrote " + text, e);
        }
    }

    private static int depth(Element element) {
        return 1
                + element.children().stream().mapToInt(XmlFuzzTest::depth).max().orElse(0);
    }
}
