package io.vccvd.yang.codec;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.InstancePath;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import io.vccvd.yang.schema.ValueType;
import io.vccvd.yang.schema.YangModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes XML as it is produced. A failure to write is thrown as an {@link UncheckedIOException}. */
public final class XmlWriter {
    private final Appendable out;
    private final boolean indented;
    private final Deque<String> open = new ArrayDeque<>();
    private boolean inStartTag;
    private boolean afterText;
    private boolean started;
    private boolean tagDefaults;
    private @Nullable SchemaNode detached;

    public XmlWriter(Appendable out, boolean indented) {
        this.out = out;
        this.indented = indented;
    }

    /** What a function writes, on one line. */
    public static String toString(Consumer<XmlWriter> content) {
        StringBuilder text = new StringBuilder();
        content.accept(new XmlWriter(text, false));
        return text.toString();
    }

    /** Marks the leaves that hold a default which nobody set (RFC 6243 §3.4). */
    public XmlWriter tagDefaults() {
        tagDefaults = true;
        return this;
    }

    public XmlWriter start(String name) {
        endStartTag();
        newLine();
        write("<").write(name);
        open.push(name);
        inStartTag = true;
        return this;
    }

    public XmlWriter start(String name, String namespace) {
        return start(name).attribute("xmlns", namespace);
    }

    public XmlWriter start(SchemaNode node) {
        return node.startsModule() || node.equals(detached)
                ? start(node.name(), node.module().namespace())
                : start(node.name());
    }

    public XmlWriter attribute(String name, String value) {
        return write(" ").write(name).write("=\"").escape(value, true).write("\"");
    }

    public XmlWriter text(String text) {
        return text(text, false);
    }

    private XmlWriter text(String text, boolean oneLine) {
        if (!text.isEmpty()) {
            endStartTag();
            afterText = true;
        }
        return escape(text, oneLine);
    }

    public XmlWriter end() {
        String name = open.pop();
        if (inStartTag) {
            inStartTag = false;
            return write("/>");
        }
        if (!afterText) {
            newLine();
        }
        afterText = false;
        return write("</").write(name).write(">");
    }

    public XmlWriter leaf(String name, Object value) {
        return start(name).text(value.toString()).end();
    }

    /** Writes a path as the content of the element just started, declaring the prefixes that it uses. */
    public XmlWriter path(InstancePath path) {
        path.modules().forEach(module -> attribute("xmlns:" + module.prefix(), module.namespace()));
        return text(path.toXml());
    }

    /** Writes the children of a container. */
    public XmlWriter children(Container container) {
        container.children().forEach(this::node);
        return this;
    }

    /** Writes a node whose parent is not written, so that it must name its namespace itself. */
    public XmlWriter topLevel(DataNode node) {
        detached = node.schema();
        return node(node);
    }

    public XmlWriter node(DataNode node) {
        SchemaNode schema = node.schema();
        switch (node) {
            case Container container -> start(schema).children(container).end();
            case EntryList list -> list.stream().forEach(this::node);
            case DataNode.LeafList leaves ->
                leaves.values()
                        .forEach(value -> start(schema).value(schema, value).end());
            case DataNode.Leaf leaf -> {
                start(schema);
                if (tagDefaults && leaf.implied()) {
                    attribute("xmlns:wd", Element.DEFAULTS).attribute("wd:default", "true");
                }
                value(schema, leaf.value()).end();
            }
        }
        return this;
    }

    /** Writes a canonical value as the content of the element just started. */
    public XmlWriter value(SchemaNode leaf, String value) {
        Schema schema = leaf.schema();
        return switch (leaf.type()) {
            case ValueType.NodePath _ -> path(InstancePath.of(value, schema));
            case ValueType.Identity _ -> {
                int colon = value.indexOf(':');
                YangModule module =
                        schema.moduleNamed(value.substring(0, colon)).orElseThrow();
                yield attribute("xmlns:" + module.prefix(), module.namespace())
                        .text(module.prefix() + value.substring(colon));
            }
            // A file's reader takes a bare line feed in a secret for an editor's indentation.
            default -> text(value, leaf.isSecret() && value.contains("\n"));
        };
    }

    private void endStartTag() {
        if (inStartTag) {
            inStartTag = false;
            write(">");
        }
    }

    private void newLine() {
        if (indented && started) {
            write("\n").write("  ".repeat(open.size()));
        }
        started = true;
    }

    private XmlWriter escape(String text, boolean oneLine) {
        int written = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            String escaped = switch (c) {
                case '<' -> "&lt;";
                case '>' -> "&gt;";
                case '&' -> "&amp;";
                case '\r' -> "&#13;";
                case '"', '\n', '\t' -> oneLine ? "&#" + (int) c + ";" : null;
                default -> c < ' ' || c >= 0xFFFE ? "\uFFFD" : null;
            };
            if (escaped != null) {
                write(text.substring(written, i)).write(escaped);
                written = i + 1;
            }
        }
        return write(text.substring(written));
    }

    private XmlWriter write(String text) {
        try {
            out.append(text);
            return this;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
