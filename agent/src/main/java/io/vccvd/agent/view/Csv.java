package io.vccvd.agent.view;

import io.vccvd.yang.data.DataError;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Writes CSV as RFC 4180 has it, with line feeds for line ends. */
final class Csv {
    /** What a spreadsheet would keep as it is: text that begins with a letter, and is not read as a date or a truth value. */
    private static final Pattern SAFE = Pattern.compile(
            "(?!(?:true|false)$|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-/ .]*[0-9][-/ ,0-9]*$)\\p{L}.*",
            Pattern.CASE_INSENSITIVE | Pattern.DOTALL);

    private Csv() {}

    /**
     * A cell of a user's text. It is quoted and, unless it is safe, begins with an apostrophe, so that a spreadsheet takes
     * it neither for a formula nor for a number.
     */
    static String text(String value) {
        String shown = DataError.printable(value);
        return shown.isEmpty()
                ? ""
                : '"' + (SAFE.matcher(shown).matches() ? "" : "'") + shown.replace("\"", "\"\"") + '"';
    }

    /** Each cell is a number, a time, a word of ours, or made by {@link #text}. */
    static void print(Terminal terminal, String headings, Stream<List<String>> rows) {
        StringBuilder out = new StringBuilder(headings).append('\n');
        rows.forEach(row -> out.append(String.join(",", row)).append('\n'));
        terminal.out().print(out);
        terminal.out().flush();
    }
}
