package io.vccvd.yang.codec;

import io.vccvd.yang.data.DataException;
import java.util.BitSet;

/** Reads past comments, trailing commas, odd white space and curly quotes. It changes nothing inside a string. */
final class PastedJson {
    private final Repairs repairs;
    private final String text;

    private PastedJson(Repairs repairs) {
        this.repairs = repairs;
        text = repairs.text();
    }

    static void repair(Repairs repairs, Surroundings.Content content) throws DataException {
        new PastedJson(repairs).repair(content.start(), content.end());
    }

    /** It stops at what it cannot read, and leaves that for the parser to name. */
    private void repair(int start, int end) throws DataException {
        char previous = ' ';
        int spareComma = -1;
        int depth = 0;
        BitSet isArray = new BitSet();
        for (int at = skipBlanks(start, end); at < end; at = skipBlanks(at, end)) {
            char c = text.charAt(at);
            if (depth == 0 && at > start) {
                throw repairs.fault(
                        c == '{'
                                ? "a second JSON object starts here; put the members of both in one"
                                : c == '`'
                                        ? "this is a Markdown code fence; remove it"
                                        : "there is more after the closing brace; remove it, or the brace that closes too early",
                        at);
            }
            if ((c == '}' || c == ']') && spareComma >= 0) {
                repairs.blank(spareComma, spareComma + 1);
            }
            if (c == '{' || c == '[') {
                isArray.set(++depth, c == '[');
            } else if ((c == '}' || c == ']') && isArray.get(depth--) != (c == ']')) {
                return;
            }
            spareComma = c == ',' && "{[,:".indexOf(previous) < 0 ? at : -1;
            previous = c;
            if (c == '"') {
                at = afterString(at, end);
            } else if (OddCharacters.isDoubleQuote(c)) {
                at = afterCurlyString(at, end);
            } else if (isPunctuation(c)) {
                at++;
            } else {
                at = afterWord(at, end);
            }
            if (at < 0) {
                return;
            }
        }
    }

    private static boolean isPunctuation(char c) {
        return "{}[],:".indexOf(c) >= 0;
    }

    private int skipBlanks(int from, int end) throws DataException {
        int at = from;
        while (at < end) {
            if (OddCharacters.isBlank(text.charAt(at))) {
                repairs.blankIfOdd(at++);
                continue;
            }
            int afterComment = repairs.endOfComment(at);
            if (afterComment == at) {
                break;
            }
            repairs.blank(at, afterComment);
            at = afterComment;
        }
        return at;
    }

    /** A number, true, false or null; or else -1. A comment needs a space before it, so that 7#2 is not read as 7. */
    private int afterWord(int start, int end) {
        int at = start;
        while (at < end
                && (text.charAt(at) == '-' || text.charAt(at) == '.' || Character.isLetterOrDigit(text.charAt(at)))) {
            at++;
        }
        return at == start || text.startsWith("#", at) ? -1 : at;
    }

    /** Or -1 if the line ends first. */
    private int afterString(int opening, int end) {
        for (int at = opening + 1; at < end && text.charAt(at) >= ' '; at += text.charAt(at) == '\\' ? 2 : 1) {
            if (text.charAt(at) == '"') {
                return at + 1;
            }
        }
        return -1;
    }

    /** A string with a further quote inside could end at either, so it is refused. */
    private int afterCurlyString(int opening, int end) throws DataException {
        for (int at = opening + 1; at < end && text.charAt(at) >= ' '; at++) {
            char c = text.charAt(at);
            if (c == '"' || OddCharacters.isDoubleQuote(c)) {
                int next = skipBlanks(at + 1, end);
                if (text.charAt(at - 1) == '\\' || (next < end && ":,}]".indexOf(text.charAt(next)) < 0)) {
                    break;
                }
                repairs.straighten(opening);
                repairs.straighten(at);
                return at + 1;
            }
            at += text.startsWith("\\\\", at) ? 1 : 0;
        }
        throw repairs.fault(
                "a string starts with a curly quote, " + OddCharacters.name(text.charAt(opening))
                        + ", and its end is not clear; use straight double quotes, and a comma after each value",
                opening);
    }
}
