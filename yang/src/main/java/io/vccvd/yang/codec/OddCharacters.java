package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.ErrorTag;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The characters in a file that cannot be seen, or that look like ASCII and are not. Documents and web pages add them. */
final class OddCharacters {
    /** The most lines that are remembered. */
    private static final int MAX_LINES = 10_000;

    /** No name is longer. */
    private static final int NEARBY = 64;

    private static final Pattern QUOTED = Pattern.compile("\"([^\"]+)\"");

    /** {@code nearby} is the text around it, as a reader would take it to be. */
    private record Found(int character, int column, String nearby) {}

    /** The first on each line. */
    private final NavigableMap<Integer, Found> byLine = new TreeMap<>();

    OddCharacters(String text) {
        int line = 1;
        int lineStart = 0;
        for (int i = 0; i < text.length() && byLine.size() < MAX_LINES; i++) {
            char c = text.charAt(i);
            if (c == '\n' || (c == '\r' && !text.startsWith("\n", i + 1))) {
                line++;
                lineStart = i + 1;
            } else if (isOdd(c) && !byLine.containsKey(line)) {
                String nearby = text.substring(Math.max(lineStart, i - NEARBY), Math.min(text.length(), i + NEARBY))
                        .lines()
                        .findFirst()
                        .orElse("")
                        .replaceAll("\\p{Cf}", "")
                        .replaceAll("\\p{Z}", " ")
                        .replaceAll("\\p{Pd}", "-")
                        .replace('’', '\'');
                byLine.put(line, new Found(c, text.codePointCount(lineStart, i) + 1, nearby));
            }
        }
    }

    /** White space that is not JSON's or XML's. */
    static boolean isSpace(int c) {
        return (c > ' ' && Character.isSpaceChar(c)) || c == 0x0B || c == '\f' || c == 0x85;
    }

    /** A character without width, such as a byte-order mark or a soft hyphen, or the Ctrl-Z that ends a DOS file. */
    static boolean isInvisible(int c) {
        return c == 0x1A || (c > 0x7F && Character.getType(c) == Character.FORMAT);
    }

    static boolean isBlank(int c) {
        return c == ' ' || c == '\t' || c == '\n' || c == '\r' || isSpace(c) || isInvisible(c);
    }

    static boolean isDoubleQuote(int c) {
        return "“”„‟″«»＂".indexOf(c) >= 0;
    }

    static boolean isSingleQuote(int c) {
        return "‘’‚‛′".indexOf(c) >= 0;
    }

    static boolean isOdd(int c) {
        if (c >= ' ' && c < 0x7F) {
            return false;
        }
        boolean fullWidth = c >= 0xFF01 && c <= 0xFF5E;
        return fullWidth
                || isSpace(c)
                || isInvisible(c)
                || isDoubleQuote(c)
                || isSingleQuote(c)
                || "−…\uFFFD".indexOf(c) >= 0
                || Character.getType(c) == Character.DASH_PUNCTUATION
                || (Character.isISOControl(c) && !isBlank(c));
    }

    static String name(int c) {
        String name = Objects.requireNonNullElse(Character.getName(c), "no name");
        return "U+%04X (%s)".formatted(c, name.replaceFirst(" \\(.*", "").toLowerCase(Locale.ROOT));
    }

    /** The first on a line, and its column. */
    Optional<String> on(int line) {
        return Optional.ofNullable(byLine.get(line)).map(found -> name(found.character) + " in column " + found.column);
    }

    /** Names the character that may be behind an error, since the user cannot see it. */
    DataError explain(DataError error) {
        Optional<String> quoted = error.cause()
                .codePoints()
                .filter(OddCharacters::isOdd)
                .mapToObj(OddCharacters::name)
                .findFirst();
        Optional<String> note = quoted.isEmpty()
                ? on(error.line()).map(found -> "the line has " + found)
                : on(error.line())
                        .filter(found -> found.startsWith(quoted.get()))
                        .map(found -> "the line has " + found)
                        .or(() -> quoted.map(found -> "the text has " + found));
        Matcher name = QUOTED.matcher(error.cause());
        if (note.isEmpty() && error.tag() == ErrorTag.DATA_MISSING && name.find()) {
            // A reference fails just as well when the character is in the name that it refers to.
            note = byLine.entrySet().stream()
                    .filter(entry -> entry.getValue().nearby.contains(name.group(1)))
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .map(line -> "line " + line + " has " + on(line).orElseThrow());
        }
        return note.map(text -> new DataError(
                        error.tag(),
                        error.cause() + (error.cause().endsWith("?") ? " Note that " : "; note that ") + text,
                        error.path(),
                        error.line(),
                        error.appTag(),
                        error.info()))
                .orElse(error);
    }
}
