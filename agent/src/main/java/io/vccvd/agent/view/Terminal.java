package io.vccvd.agent.view;

import io.vccvd.yang.data.DataError;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where text for a person goes. Users' text is made printable, and only a terminal gets colour. */
public record Terminal(PrintWriter out, boolean colour) {
    private static final Set<String> STATUS_HEADINGS =
            Set.of("STATUS", "STATE", "REMOTE", "BFD", "CIRCUIT", "SEVERITY");
    private static final Pattern GOOD = Pattern.compile("up|success");
    private static final Pattern DOUBTFUL = Pattern.compile("up \\(.*");
    private static final Pattern BAD =
            Pattern.compile("(down|remote-down|silent|lower-layer-down|major|failure|loop|broken)\\b.*");

    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Microseconds as the milliseconds that operators think in. */
    public static String millis(String micros) {
        return new BigDecimal(micros).movePointLeft(3).stripTrailingZeros().toPlainString() + " ms";
    }

    public void line(String text) {
        out.println(DataError.printable(text));
    }

    /** A line with a status in it. */
    public void line(String before, String status, String after) {
        out.println(DataError.printable(before) + paint(DataError.printable(status)) + DataError.printable(after));
    }

    /** A row for each entry under headings, or a sentence if there is none. */
    void list(String ifEmpty, String headings, Stream<List<String>> entries) {
        List<List<String>> rows = Stream.concat(Stream.of(List.of(headings.split(" ", -1))), entries)
                .toList();
        if (rows.size() == 1) {
            line(ifEmpty);
        } else {
            table(rows, "");
        }
    }

    /** Rows in columns as wide as their widest cell. */
    void table(List<List<String>> rows, String indent) {
        List<List<String>> cells = rows.stream()
                .map(row -> row.stream().map(DataError::printable).toList())
                .toList();
        int[] widths = new int[cells.stream().mapToInt(List::size).max().orElse(0)];
        for (List<String> row : cells) {
            // A row's last cell may be long without pushing the other rows' columns apart.
            for (int column = 0; column < row.size() - 1; column++) {
                widths[column] = Math.max(widths[column], width(row.get(column)));
            }
        }
        StringBuilder text = new StringBuilder();
        for (List<String> row : cells) {
            StringBuilder line = new StringBuilder(indent);
            for (int column = 0; column < row.size(); column++) {
                boolean isStatus = column < cells.getFirst().size()
                        && STATUS_HEADINGS.contains(cells.getFirst().get(column));
                line.append(isStatus ? paint(row.get(column)) : row.get(column))
                        .repeat(' ', Math.max(0, widths[column] - width(row.get(column))) + 2);
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        out.print(text);
    }

    private String paint(String status) {
        String code = !colour
                ? ""
                : GOOD.matcher(status).matches()
                        ? "32"
                        : BAD.matcher(status).matches()
                                ? "31"
                                : DOUBTFUL.matcher(status).matches() ? "33" : "";
        return code.isEmpty() ? status : "\033[" + code + "m" + status + "\033[0m";
    }

    private static int width(String cell) {
        return cell.codePointCount(0, cell.length());
    }
}
