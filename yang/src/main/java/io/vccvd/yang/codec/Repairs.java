package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.util.BitSet;

/** Changes to what stands between the values of a file. They keep every line's number. */
final class Repairs {
    private final String text;
    private final BitSet blanks = new BitSet();
    private final BitSet quotes = new BitSet();
    private boolean noBreakSpaces;

    Repairs(String text) {
        this.text = text;
    }

    String text() {
        return text;
    }

    /** Makes white space of a stretch, but takes out what has no width, which may be in the middle of a name. */
    void blank(int from, int to) {
        blanks.set(from, to);
    }

    /** Does that to one character, if it is white space of an odd kind. */
    void blankIfOdd(int place) {
        char c = text.charAt(place);
        if (OddCharacters.isSpace(c) || OddCharacters.isInvisible(c)) {
            blanks.set(place);
            noBreakSpaces |= OddCharacters.isSpace(c) && !Character.isWhitespace(c);
        }
    }

    void straighten(int quote) {
        quotes.set(quote);
    }

    /** Whether the file's spaces or quotes were rewritten on its way here, so that its values' may have been too. */
    boolean isTypeset() {
        return !quotes.isEmpty() || noBreakSpaces;
    }

    String apply() {
        if (blanks.isEmpty() && quotes.isEmpty()) {
            return text;
        }
        StringBuilder repaired = new StringBuilder(text.length());
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (!blanks.get(i) || c == '\n' || c == '\r') {
                repaired.append(quotes.get(i) ? '"' : c);
            } else if (!OddCharacters.isInvisible(c)) {
                repaired.append(' ');
            }
        }
        return repaired.toString();
    }

    /** The place after the next {@code end}, or -1. */
    int after(String end, int from) {
        int found = text.indexOf(end, from);
        return found < 0 ? -1 : found + end.length();
    }

    int endOfLine(int from) {
        int end = from;
        while (end < text.length() && "\n\r\u0085\u2028\u2029".indexOf(text.charAt(end)) < 0) {
            end++;
        }
        return end;
    }

    /** The end of the comment that starts here, in the style of C or of a shell; or else this place. */
    int endOfComment(int place) throws DataException {
        if (text.startsWith("/*", place)) {
            int end = after("*/", place + 2);
            if (end < 0) {
                throw fault("a comment is never closed; end it with */", place);
            }
            return end;
        }
        return text.startsWith("//", place) || text.startsWith("#", place) ? endOfLine(place) : place;
    }

    int lineOf(int place) {
        return (int) (text.substring(0, place) + '.').lines().count();
    }

    DataException fault(String cause, int place) {
        return DataError.of(ErrorTag.MALFORMED_MESSAGE, cause)
                .onLine(lineOf(place))
                .exception();
    }
}
