package io.vccvd.yang;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.util.List;
import java.util.Random;

/** Data for tests, from XML whose top-level elements get their namespaces here. */
public final class Samples {
    public static final Schema SCHEMA = Schema.get();
    public static final Container EMPTY = Container.empty(SCHEMA.root());

    private Samples() {}

    public static Element element(String xml) throws DataException {
        String qualified = xml.replaceAll("<(tunnels|pseudowires)\\b", "<$1 xmlns='urn:vccvd:pseudowire'")
                .replaceAll("<system\\b", "<system xmlns='urn:vccvd:system'")
                .replaceAll("<nacm\\b", "<nacm xmlns='urn:ietf:params:xml:ns:yang:ietf-netconf-acm'");
        return XmlParser.parse(
                ("<config xmlns:nc='" + Element.NETCONF + "' xmlns:y='" + Element.YANG + "'>" + qualified + "</config>")
                        .getBytes(UTF_8));
    }

    public static Container edit(Container data, Operation operation, String xml) throws DataException {
        return EditReader.read(element(xml), SCHEMA.root(), operation, EditReader.Content.EDIT)
                .applyTo(data);
    }

    public static Container edit(Container data, String xml) throws DataException {
        return edit(data, Operation.MERGE, xml);
    }

    /** XML without namespace declarations. */
    public static String xml(Container data) {
        return XmlWriter.toString(xml -> xml.children(data)).replaceAll(" xmlns=\"[^\"]*\"", "");
    }

    /** A small random edit, valid in its types but perhaps not in its constraints. */
    public static String randomEdit(Random random) {
        String operation = " nc:operation='"
                + List.of("merge", "merge", "replace", "remove").get(random.nextInt(4)) + "'";
        int n = random.nextInt(4);
        int value = random.nextInt(6);
        return switch (random.nextInt(6)) {
            case 0 ->
                "<tunnels><tunnel%s><name>t%d</name><local-address>10.0.0.1</local-address><remote-address>10.0.0.2</remote-address><mpls-udp><out-label y:insert='first'>%d</out-label></mpls-udp></tunnel></tunnels>"
                        .formatted(operation, n, 16 + value);
            case 1 -> "<system><contact%s>c%d</contact></system>".formatted(operation, value);
            case 2 ->
                "<nacm><rule-list%s y:insert='%s'><name>r%d</name><group>g%d</group></rule-list></nacm>"
                        .formatted(operation, random.nextBoolean() ? "first" : "last", n, value);
            default ->
                "<pseudowires><pseudowire%s><name>p%d</name><tunnel>t%d</tunnel><pw-id>%d</pw-id><static-mpls><in-label>%d</in-label><out-label>99</out-label></static-mpls></pseudowire></pseudowires>"
                        .formatted(operation, n, random.nextInt(3), 1 + random.nextInt(3), 100 + value);
        };
    }
}
