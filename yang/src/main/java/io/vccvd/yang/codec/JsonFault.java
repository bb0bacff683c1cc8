package io.vccvd.yang.codec;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the parser's words into a cause and a cure. Its own name its settings, and repeat the text that it stopped at,
 * which may be a secret.
 */
final class JsonFault {
    private record Wording(Pattern parsers, String ours) {
        Wording(String parsers, String ours) {
            this(Pattern.compile(parsers, Pattern.DOTALL), ours);
        }
    }

    private static final String UNEXPECTED = "Unexpected character \\(";

    /** The first that matches the start of a message applies. */
    private static final List<Wording> WORDINGS = List.of(
            new Wording("Duplicate field '(.{0,80}).*'", "\"$1\" is given twice; keep one"),
            new Wording("Unexpected end-of-input", "the file ends early; close every string, { and ["),
            new Wording("Non-standard token", "NaN and Infinity are not numbers here; write a whole number"),
            new Wording(
                    "Invalid numeric value|.*in numeric value",
                    "write a number in plain digits, with no + or leading zero, and any other value in double quotes"),
            new Wording(
                    "Unrecognized token",
                    "a word without quotes; put text in double quotes, and write true and false in lower case"),
            new Wording(
                    "Illegal unquoted character",
                    "a string holds a line break or a tab; close its quotes, or write \\\\n or \\\\t"),
            new Wording(
                    "Unrecognized character escape|.*character escape sequence",
                    "a backslash starts no known escape; write \\\\\\\\ for a backslash"),
            new Wording("Unexpected close marker", "the brackets do not pair up; close { with } and [ with ]"),
            new Wording(
                    UNEXPECTED + "'[/#]'", "a comment needs a space before its # or //, and text needs double quotes"),
            new Wording(UNEXPECTED + "'\\.'", "an ellipsis or a stray full stop; remove it"),
            new Wording(UNEXPECTED + "'['‘’“”„]'", "use straight double quotes"),
            new Wording(
                    UNEXPECTED + "'[\\p{Z}\\p{Cf}]'|Illegal character",
                    "there is an invisible character; type the line again"),
            new Wording(
                    UNEXPECTED + "'[]}]'.*(field name|expected a (valid )?value)",
                    "nothing follows the last colon; give a value"),
            new Wording(
                    ".*expecting comma",
                    "expected a comma or a closing bracket; a number has no unit, and any other value is in double quotes"),
            new Wording(".*expecting double-quote", "expected a name in double quotes"),
            new Wording(".*expecting a colon", "expected a colon after the name"),
            new Wording(UNEXPECTED, "expected a value"),
            new Wording("Document nesting depth", "it is nested more than " + XmlParser.MAX_DEPTH + " deep"),
            new Wording(".*exceeds the maximum", "it has more items, or a longer one, than the limit allows"));

    private JsonFault() {}

    static String explain(String message) {
        for (Wording wording : WORDINGS) {
            Matcher match = wording.parsers.matcher(message);
            if (match.lookingAt()) {
                StringBuilder ours = new StringBuilder();
                match.appendReplacement(ours, wording.ours);
                return ours.toString();
            }
        }
        return "check the punctuation here";
    }
}
