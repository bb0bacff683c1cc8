package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Reads past odd white space between elements and in tags, and curly quotes around attributes. It changes nothing
 * inside a leaf or an attribute's value.
 */
final class PastedXml {
    /** A no-break space, as a web page's source has it. */
    private static final Pattern SPACE_REFERENCE = Pattern.compile("&(nbsp|#160|#[xX]0*[aA]0);");

    private final Repairs repairs;
    private final String text;
    private final int end;
    private final Set<String> leaves;

    /** The first text that stands in no leaf. */
    private int stray = -1;

    private PastedXml(Repairs repairs, int end, Schema schema) {
        this.repairs = repairs;
        this.end = end;
        text = repairs.text();
        leaves = leavesBelow(schema.root()).collect(Collectors.toSet());
    }

    /** Returns the fault of text that stands between elements, which matters only if the XML is well-formed. */
    static Optional<DataException> repair(Repairs repairs, Surroundings.Content content, Schema schema) {
        PastedXml xml = new PastedXml(repairs, content.end(), schema);
        xml.repair(content.start());
        return xml.stray < 0 ? Optional.empty() : Optional.of(xml.strayFault());
    }

    private static Stream<String> leavesBelow(SchemaNode parent) {
        return parent.children().stream().flatMap(node -> switch (node.kind()) {
            case LEAF, LEAF_LIST -> Stream.of(node.name());
            case CONTAINER, LIST -> leavesBelow(node);
        });
    }

    private void repair(int start) {
        int textStart = start;
        int opened = -1;
        for (int at = nextTag(start); at >= 0; at = nextTag(textStart)) {
            boolean closing = text.startsWith("</", at);
            if (!closing || opened < 0) {
                between(textStart, at);
            } else if (!leaves.contains(localName(opened))) {
                // An empty container, or a value under a wrong name, which has its own message.
                int before = stray;
                between(textStart, at);
                stray = before;
            }
            textStart = afterTag(at);
            if (textStart < 0) {
                return;
            }
            opened = closing || "/?".indexOf(text.charAt(textStart - 2)) >= 0 ? -1 : at;
        }
        between(textStart, end);
    }

    /** Or -1. Comments, CDATA and processing instructions count as text. */
    private int nextTag(int from) {
        int at = text.indexOf('<', from);
        while (at >= 0 && (text.startsWith("<!", at) || isInstruction(at))) {
            int after = afterSection(at);
            at = after < 0 ? -1 : text.indexOf('<', after);
        }
        return at < end ? at : -1;
    }

    private int afterSection(int at) {
        if (text.startsWith("<!--", at)) {
            return repairs.after("-->", at + 4);
        } else if (text.startsWith("<![CDATA[", at)) {
            return repairs.after("]]>", at);
        }
        return isInstruction(at) ? repairs.after("?>", at) : -1;
    }

    /** The XML declaration is mended like a tag. */
    private boolean isInstruction(int at) {
        return text.startsWith("<?", at) && (!text.startsWith("<?xml", at) || text.startsWith("<?xml-", at));
    }

    private void between(int from, int to) {
        for (int at = from; at < to; ) {
            char c = text.charAt(at);
            Matcher reference = c == '&' ? SPACE_REFERENCE.matcher(text).region(at, to) : null;
            if (OddCharacters.isBlank(c)) {
                repairs.blankIfOdd(at++);
            } else if (reference != null && reference.lookingAt()) {
                repairs.blank(at, reference.end());
                at = reference.end();
            } else if (c == '<' && afterSection(at) >= 0) {
                at = afterSection(at);
            } else if (text.startsWith(XmlFile.END_OF_MESSAGE, at)) {
                at += XmlFile.END_OF_MESSAGE.length();
            } else {
                stray = stray < 0 ? at : stray;
                return;
            }
        }
    }

    /** Or -1 if it has no end. */
    private int afterTag(int start) {
        for (int at = start; at < end; at++) {
            char c = text.charAt(at);
            if (c == '>') {
                return at + 1;
            } else if (isQuote(c)) {
                at = closingQuote(at);
            } else {
                repairs.blankIfOdd(at);
            }
        }
        return -1;
    }

    private static boolean isQuote(char c) {
        return c == '"' || c == '\'' || OddCharacters.isDoubleQuote(c) || OddCharacters.isSingleQuote(c);
    }

    /** An editor may have curled either quote, or both. A straight pair is preferred, since that is XML. */
    private int closingQuote(int opening) {
        char first = text.charAt(opening);
        boolean straight = first < 0x80;
        int closing = -1;
        for (int at = opening + 1; at < end && text.charAt(at) != '<'; at++) {
            char c = text.charAt(at);
            if (straight && c == first) {
                if (closing < 0 || text.charAt(at - 1) != '=') {
                    return at;
                }
                break;
            } else if (closing < 0 && isQuote(c) && (!straight || c >= 0x80)) {
                closing = at;
                if (!straight) {
                    break;
                }
            }
        }
        if (closing < 0) {
            return end;
        }
        repairs.straighten(opening);
        repairs.straighten(closing);
        return closing;
    }

    private String localName(int tag) {
        StringBuilder name = new StringBuilder();
        for (int at = tag + 1; text.charAt(at) != '>'; at++) {
            char c = text.charAt(at);
            if (c == ':') {
                name.setLength(0);
            } else if (!OddCharacters.isBlank(c)) {
                name.append(c);
            } else if (!OddCharacters.isInvisible(c)) {
                break;
            }
        }
        return name.toString();
    }

    private DataException strayFault() {
        String line = text.substring(stray, Math.min(repairs.endOfLine(stray), stray + 20));
        String cause;
        if (line.matches("##|#[0-9]+")) {
            cause = "this is the framing of a NETCONF 1.1 message; remove the lines that start with #";
        } else if (line.startsWith("#") || line.startsWith("//") || line.startsWith("/*")) {
            cause = "a comment in XML is written <!-- like this -->";
        } else if (line.startsWith("```") || line.startsWith("~~~")) {
            cause = "this is a Markdown code fence; remove it";
        } else {
            cause = "text stands between elements, where no value belongs; remove it";
        }
        return repairs.fault(cause, stray);
    }
}
