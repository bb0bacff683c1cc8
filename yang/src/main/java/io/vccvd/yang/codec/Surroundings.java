package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds the JSON or XML in a file, past opening comments and Markdown's code fences, or says what the file is instead. */
final class Surroundings {
    /** Where the JSON or the XML stands. It starts with its first bracket. */
    record Content(int start, int end, boolean json) {}

    private static final String BLANKS = "[\\h\\p{Cf}]*+";
    private static final Pattern FENCE = Pattern.compile("(?m)^" + BLANKS + "(```|~~~)[`~]*+[\\w\\h\\p{Cf}]*+$");
    private static final Pattern OPENING = Pattern.compile("(?m)^" + BLANKS + "(\\{" + BLANKS + "($|\")|<[?a-z])");
    private static final String CURE = "; a configuration is JSON or XML, as 'vccvd init' writes it";

    /** How much of the text is looked at to tell its format. */
    private static final int HEAD = 2000;

    /** The first that matches the start of the text applies. */
    private static final List<Map.Entry<Pattern, String>> FORMATS = List.of(
            format("\\{\\\\rtf", "this is rich text (RTF); save it as plain text"),
            format("(?i)<!doctype html|<html", "this is a web page (HTML); copy the text that it shows"),
            format("&lt;", "this XML is escaped for a web page, with &lt; for <; copy the text that the page shows"),
            format("\\x1b\\[", "this has a terminal's colour codes; save it without colours"),
            format(
                    "\\[\\s*[{\\]]",
                    "this is a JSON array; a configuration is one object, so remove the [ and ] around it"),
            format("\\[[\\w.\"\\[ :-]+]|[\\w.-]+\\h*=", "this looks like TOML or INI" + CURE),
            format("[\"“][^\"“”\\n]*[\"”]\\s*:\\s*[{\\[]", "this is a piece of JSON; put { before it and } after it"),
            format(
                    "[\"'`]\\s*[{<]",
                    "the whole configuration is in quotes; remove them, and the escapes that they need"),
            format(
                    "diff |--- \\S.*\\R\\+\\+\\+ |@@ |\\+\\h*[{<]",
                    "this is a diff; remove its heading and the mark that starts each line"),
            format(">[>\\h]*[{<]", "the lines are quoted, as in an e-mail; remove the > that starts each"),
            format("1[.:|\\h]*[{<]", "the lines are numbered; remove the numbers"),
            format(
                    "(sub)?module\\h+\\S+\\s*\\{",
                    "this is a YANG module, which describes a configuration but is not one"),
            format("%YAML|---\\h*\\R|(- )?[\"']?[\\w.:-]+[\"']?:(\\h|\\R|$)", "this looks like YAML" + CURE));

    private Surroundings() {}

    private static Map.Entry<Pattern, String> format(String start, String cause) {
        return Map.entry(Pattern.compile(start), cause);
    }

    static Content strip(Repairs repairs) throws DataException {
        String text = repairs.text();
        int end = text.length();
        int start = afterComments(repairs, 0, end);
        if (start < end && !isBracket(text.charAt(start))) {
            List<MatchResult> fences = FENCE.matcher(text).results().limit(3).toList();
            if (fences.size() > 2) {
                throw repairs.fault(
                        "a second Markdown code fence opens here; keep only the block that is the configuration",
                        fences.getLast().start());
            } else if (!fences.isEmpty()) {
                end = fences.size() == 2 ? fences.getLast().start() : end;
                start = afterComments(repairs, fences.getFirst().end(), end);
            }
        }
        if (start >= end) {
            String cause = text.chars().allMatch(OddCharacters::isBlank)
                    ? "the file is empty"
                    : "the file holds no element or object; an empty configuration is written {} or <config/>";
            throw DataError.of(ErrorTag.MALFORMED_MESSAGE, cause).exception();
        }
        refuseOtherFormats(repairs, start, end);
        repairs.blank(0, start);
        repairs.blank(end, text.length());
        return new Content(start, end, text.charAt(start) == '{');
    }

    private static boolean isBracket(char c) {
        return c == '{' || c == '<';
    }

    private static int afterComments(Repairs repairs, int from, int end) throws DataException {
        String text = repairs.text();
        int at = from;
        while (at < end) {
            int next = OddCharacters.isBlank(text.charAt(at))
                    ? at + 1
                    : text.startsWith("<!--", at) ? repairs.after("-->", at + 4) : repairs.endOfComment(at);
            if (next <= at) {
                break;
            }
            at = next;
        }
        return at;
    }

    private static void refuseOtherFormats(Repairs repairs, int start, int end) throws DataException {
        String text = repairs.text();
        String head = text.substring(start, Math.min(end, start + HEAD));
        Matcher opening = OPENING.matcher(text).region(start, end);
        boolean preceded = !isBracket(text.charAt(start)) && opening.find();
        for (Map.Entry<Pattern, String> format : FORMATS) {
            // A heading such as "Example:" is no YAML.
            if (format.getKey().matcher(head).lookingAt()
                    && !(preceded && format.getValue().endsWith(CURE))) {
                throw repairs.fault(format.getValue(), start);
            }
        }
        if (!isBracket(text.charAt(start))) {
            throw repairs.fault(
                    "expected JSON, which starts with {, or XML, which starts with <"
                            + (preceded ? "; remove the text before line " + repairs.lineOf(opening.start()) : ""),
                    start);
        }
    }
}
