package io.vccvd.yang.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the configuration in an XML file: bare, or inside the elements that it was sent or received in. */
final class XmlFile {
    private static final Set<String> WRAPPERS = Set.of("config", "data", "rpc-reply");
    private static final Pattern DECLARATION = Pattern.compile("^\\s*<\\?xml\\s[^>]*\\?>");

    /** RFC 6242 §4.3. It follows a reply that was saved from a terminal. */
    static final String END_OF_MESSAGE = "]]>]]>";

    /** YANG data has several top-level nodes and XML allows one, so the file is read inside an element of this name. */
    private static final String ROOT = "whole-file";

    private XmlFile() {}

    /** Returns the parent of the top-level nodes. */
    static Element parse(String text, HeapShare share) throws DataException {
        // The declaration's line breaks stay, for the sake of the line numbers.
        String body = DECLARATION
                .matcher(text)
                .replaceFirst(declaration -> declaration.group().replaceAll("\\S", ""))
                .stripTrailing();
        if (body.endsWith(END_OF_MESSAGE)) {
            body = body.substring(0, body.length() - END_OF_MESSAGE.length());
        }
        if (body.contains("<!DOCTYPE")) {
            throw malformed("a DOCTYPE is not allowed", 0);
        }
        Element root;
        try {
            root = XmlParser.parseFile(("<" + ROOT + ">" + body + "</" + ROOT + ">").getBytes(UTF_8), share);
        } catch (DataException e) {
            throw explain(e);
        }
        if (root.children().isEmpty()) {
            throw malformed("the file holds no element; an empty configuration is written <config/>", 0);
        }
        return unwrap(root);
    }

    private static DataException explain(DataException failure) {
        DataError error = failure.errors().getFirst();
        String cause = error.cause();
        if (cause.contains("expected </" + ROOT + ">")) {
            cause = "a closing tag has no opening tag; remove it";
        } else if (cause.contains(ROOT) || cause.contains("Unexpected EOF") || cause.contains("end of input")) {
            cause = "the file ends early; close every element";
        } else if (cause.matches(".*entity \"(nbsp|[lr][sd]quo|[nm]dash|hellip)\".*")) {
            cause = cause.replaceFirst(
                    ".*\"(\\w+)\".*", "&$1; is HTML, which XML does not know; type the character itself");
        } else if (cause.matches(".*(entity|missing name).*")) {
            // The parser would repeat what follows it, which may be part of a secret.
            cause = "an & starts no known reference; write &amp; for it";
        } else if (cause.contains("Unexpected character")) {
            cause = "a tag is malformed; in a value, write &lt; for a <";
        } else {
            return failure;
        }
        return malformed("not well-formed XML: " + cause, error.line());
    }

    private static Element unwrap(Element element) throws DataException {
        if (element.children().isEmpty()) {
            return element;
        }
        Element first = element.children().getFirst();
        if (element.name().equals("rpc-reply") && Set.of("ok", "rpc-error").contains(first.name())) {
            throw malformed("this reply holds no <data>; save the reply to a <get-config>", first.line());
        }
        if (Set.of("rpc", "edit-config").contains(first.name())) {
            throw malformed("this is a NETCONF request; keep only its <config> element", first.line());
        }
        boolean wrapped = element.children().size() == 1 && element.text().isBlank() && WRAPPERS.contains(first.name());
        return wrapped ? unwrap(first) : element;
    }

    private static DataException malformed(String cause, int line) {
        return DataError.of(ErrorTag.MALFORMED_MESSAGE, cause).onLine(line).exception();
    }
}
