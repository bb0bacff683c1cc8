package io.vccvd.yang.query;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.data.DataError;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** A regular expression of XML Schema (part 2, appendix F), which is rewritten for Java's and matched on a budget. */
final class XsdPattern {
    private static final int MAX_LENGTH = 4096;
    private static final int MAX_DEPTH = 64;

    private static final Pattern TOKEN =
            Pattern.compile("\\\\[pP]\\{(Is)?([A-Za-z0-9-]++)}|\\\\.|\\{[0-9]++(,[0-9]*+)?}|.", Pattern.DOTALL);

    private static final String NAME_START = "\\p{L}\\p{Nl}_:";
    private static final Map<String, String> CLASSES = Map.of(
            "s", "[ \\t\\n\\r]",
            "d", "[\\p{Nd}]",
            "w", "[\\p{L}\\p{M}\\p{N}\\p{S}]",
            "i", "[" + NAME_START + "]",
            "c", "[" + NAME_START + "\\p{M}\\p{Nd}\\u00B7.\\-]");

    /**
     * Matches nothing, but asks the subject for its length. With one in every branch, backtracking is paid for even
     * where it reads no character.
     */
    private static final String TOLL = "(?=)";

    private final String source;
    private final Matcher tokens;
    private final StringBuilder rewritten = new StringBuilder();
    private final Pattern pattern;

    /** The next token, or "" at the end. */
    private String token = "";

    XsdPattern(String source) {
        this.source = source;
        tokens = TOKEN.matcher(source);
        if (source.length() > MAX_LENGTH) {
            throw invalid("it has more than " + MAX_LENGTH + " characters");
        }
        advance();
        branches(0);
        if (!token.isEmpty()) {
            throw invalid("a ) closes nothing");
        }
        try {
            pattern = Pattern.compile(rewritten.toString());
        } catch (PatternSyntaxException e) {
            throw invalid(DataError.printable(e.getDescription()));
        }
    }

    boolean matches(String subject, Budget budget) {
        try {
            // A character may be compared with each member of a class.
            return pattern.matcher(new Metered(subject, budget, 1 + source.length() / 32))
                    .useTransparentBounds(true)
                    .matches();
        } catch (StackOverflowError _) {
            // Java's matcher recurses for each repetition of a group, and has no limit that can be set.
            throw Budget.denied("the pattern " + DataError.quote(source) + " repeats a group too often for a text of "
                    + subject.length() + " characters");
        }
    }

    private String advance() {
        String taken = token;
        token = tokens.find() ? tokens.group() : "";
        return taken;
    }

    private void branches(int depth) {
        checkDepth(depth);
        rewritten.append(TOLL);
        while (!token.isEmpty() && !token.equals(")")) {
            if (token.equals("|")) {
                rewritten.append(advance()).append(TOLL);
            } else {
                atom(depth);
                if (isQuantifier()) {
                    rewritten.append(advance());
                }
            }
        }
    }

    private boolean isQuantifier() {
        return "?*+".contains(token) ? !token.isEmpty() : token.startsWith("{") && token.length() > 1;
    }

    private void atom(int depth) {
        if (isQuantifier() || token.equals("]")) {
            throw invalid(DataError.quote(token) + " is out of place");
        }
        String first = advance();
        switch (first) {
            case "(" -> {
                rewritten.append("(?:");
                branches(depth + 1);
                close(")");
            }
            case "[" -> characterClass(depth + 1);
            case "." -> rewritten.append("[^\\n\\r]");
            default -> rewritten.append(member(first));
        }
    }

    private void characterClass(int depth) {
        checkDepth(depth);
        rewritten.append("[[").append(token.equals("^") ? advance() : "");
        do {
            if (token.isEmpty() || token.equals("[") || token.equals("]")) {
                throw invalid("a [ is not closed, or what it holds is empty or has a [ without \\");
            }
            String first = advance();
            if (first.equals("-") && token.equals("[")) {
                advance();
                rewritten.append("]&&[^");
                characterClass(depth + 1);
                break;
            }
            boolean range = first.equals("-") && !token.equals("]") && !isAtStartOfClass();
            rewritten.append(range ? "-" : member(first));
        } while (!token.equals("]"));
        close("]");
        rewritten.append(']');
    }

    private boolean isAtStartOfClass() {
        return "[^".indexOf(rewritten.charAt(rewritten.length() - 1)) >= 0;
    }

    /** A character or an escape, in a form that means the same inside a class and outside. */
    private String member(String text) {
        if (!text.startsWith("\\")) {
            return literal(text);
        }
        String escaped = text.substring(1);
        if (escaped.length() > 2) {
            return text.replace("{Is", "{In");
        }
        if (escaped.length() == 1 && "nrt\\|.?*+(){}-[]^".contains(escaped)) {
            return "nrt".contains(escaped) ? text : literal(escaped);
        }
        String members = CLASSES.get(escaped.toLowerCase(Locale.ROOT));
        if (members == null) {
            throw invalid("there is no escape " + DataError.quote(text));
        }
        return CLASSES.containsKey(escaped) ? members : "[^" + members + "]";
    }

    private static String literal(String text) {
        return text.codePoints()
                .mapToObj(c -> "\\x{" + Integer.toHexString(c) + "}")
                .collect(joining());
    }

    private void close(String bracket) {
        if (!advance().equals(bracket)) {
            throw invalid("a " + bracket + " is missing");
        }
        rewritten.append(bracket);
    }

    private void checkDepth(int depth) {
        if (depth > MAX_DEPTH) {
            throw invalid("its brackets are nested more than " + MAX_DEPTH + " deep");
        }
    }

    private Budget.Refusal invalid(String cause) {
        return Budget.invalid("the pattern " + DataError.quote(source) + " is not a regular expression: " + cause);
    }

    private record Metered(String text, Budget budget, int price) implements CharSequence {
        @Override
        public int length() {
            budget.spend(price);
            return text.length();
        }

        @Override
        public char charAt(int index) {
            budget.spend(price);
            return text.charAt(index);
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.subSequence(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
