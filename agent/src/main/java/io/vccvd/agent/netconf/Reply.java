package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.List;
import java.util.Map;

/** The content of an rpc-reply. Everything that can fail has been done before one is returned. */
interface Reply {
    Reply OK = xml -> xml.start("ok").end();

    void writeTo(XmlWriter xml);

    /** One rpc-error for each error (RFC 6241 §4.3). */
    static Reply errors(List<DataError> errors) {
        return xml -> errors.forEach(error -> write(error, xml));
    }

    private static void write(DataError error, XmlWriter xml) {
        xml.start("rpc-error")
                .leaf("error-type", layer(error))
                .leaf("error-tag", CanonicalForm.of(error.tag()))
                .leaf("error-severity", "error");
        error.appTag().ifPresent(tag -> xml.leaf("error-app-tag", tag));
        error.path().ifPresent(path -> writePath(path, xml));
        xml.start("error-message")
                .attribute("xml:lang", "en")
                .text(error.message())
                .end();
        List<Map.Entry<String, Object>> details = error.info().stream()
                .filter(info -> !info.getKey().equals(DataError.MENTIONS))
                .toList();
        if (!details.isEmpty()) {
            xml.start("error-info");
            details.forEach(info -> writeInfo(info.getKey(), info.getValue(), xml));
            xml.end();
        }
        xml.end();
    }

    /** The path of an operation starts at the rpc element (RFC 8341 §3.4.4). */
    private static void writePath(DataPath path, XmlWriter xml) {
        SchemaNode node = path.schema();
        xml.start("error-path");
        if (Schema.get().root().operation(node.name()).filter(node::equals).isPresent()) {
            xml.attribute("xmlns:nc", Element.NETCONF);
            if (!node.module().prefix().equals("nc")) {
                xml.attribute("xmlns:" + node.module().prefix(), node.module().namespace());
            }
            xml.text("/nc:rpc" + path.toInstancePath().toXml()).end();
        } else {
            xml.path(path.toInstancePath()).end();
        }
    }

    private static void writeInfo(String name, Object value, XmlWriter xml) {
        xml.start(name);
        if (name.equals("non-unique") || name.equals("missing-choice")) {
            xml.attribute("xmlns", Element.YANG);
        }
        (value instanceof DataPath path ? xml.path(path.toInstancePath()) : xml.text(value.toString())).end();
    }

    private static String layer(DataError error) {
        return switch (error.tag()) {
            case MALFORMED_MESSAGE, TOO_BIG -> "rpc";
            case DATA_EXISTS, DATA_MISSING -> "application";
            case MISSING_ATTRIBUTE -> error.info().contains(Map.entry("bad-element", "rpc")) ? "rpc" : "protocol";
            default -> error.path().isPresent() ? "application" : "protocol";
        };
    }
}
