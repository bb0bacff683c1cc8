package io.vccvd.yang.data;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Why a request or a configuration was refused, with what NETCONF's rpc-error needs.
 *
 * @param cause what is wrong and how to mend it, without the place
 * @param line the line of the input, or 0
 * @param info the children of error-info, by name; a value is text or a {@link DataPath}
 */
public record DataError(
        ErrorTag tag,
        String cause,
        Optional<DataPath> path,
        int line,
        Optional<String> appTag,
        List<Map.Entry<String, Object>> info) {

    /** The key in {@link #info} of another entry that the cause names. It is for access control, and is not sent. */
    public static final String MENTIONS = "mentions";

    private static final int LONGEST_QUOTE = 80;

    public static DataError of(ErrorTag tag, String cause) {
        return new DataError(tag, cause, Optional.empty(), 0, Optional.empty(), List.of());
    }

    public DataError at(DataPath place) {
        return new DataError(
                tag, cause, Optional.of(place).filter(p -> !p.schema().isRoot()), line, appTag, info);
    }

    public DataError onLine(int number) {
        return new DataError(tag, cause, path, number, appTag, info);
    }

    public DataError appTag(String name) {
        return new DataError(tag, cause, path, line, Optional.of(name), info);
    }

    public DataError info(String name, Object value) {
        return new DataError(
                tag,
                cause,
                path,
                line,
                appTag,
                Stream.concat(info.stream(), Stream.of(Map.entry(name, value))).toList());
    }

    public DataException exception() {
        return new DataException(List.of(this));
    }

    /** The place and the cause. */
    public String message() {
        return path.map(place -> place.describe() + ": ").orElse("") + cause;
    }

    /** A user's text, made short and safe for a terminal or a log. */
    public static String quote(String text) {
        boolean cut = text.codePointCount(0, text.length()) > LONGEST_QUOTE;
        return '"' + printable(cut ? text.substring(0, text.offsetByCodePoints(0, LONGEST_QUOTE)) + "..." : text) + '"';
    }

    /** Text with its control and direction characters spelt out. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(c -> {
            int type = Character.getType(c);
            boolean direction = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
            if (direction
                    || type == Character.CONTROL
                    || type == Character.SURROGATE
                    || (c & 0xFFFE) == 0xFFFE
                    || type == Character.LINE_SEPARATOR
                    || type == Character.PARAGRAPH_SEPARATOR) {
                out.append("\\u%04x".formatted(c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }
}
