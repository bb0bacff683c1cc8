package io.vccvd.agent.cli;

import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.JsonWriter;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.util.List;

/** The forms in which commands print. */
final class Output {
    private Output() {}

    static void config(Container root, boolean json, PrintWriter out) throws IOException {
        if (json) {
            JsonWriter.write(root, out, true);
        } else {
            new XmlWriter(out, true)
                    .start("config", Element.NETCONF)
                    .children(root)
                    .end();
            out.println();
        }
    }

    /** The children of a data element, as JSON. */
    static void json(Element data, PrintWriter out) throws IOException, DataException {
        JsonWriter.write(EditReader.data(data, Schema.get().root(), EditReader.Content.ANY), out, true);
    }

    /** Rows in columns as wide as their widest cell. */
    static void table(List<List<String>> rows, String indent, PrintWriter out) {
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
                line.append(row.get(column)).repeat(' ', Math.max(0, widths[column] - width(row.get(column))) + 2);
            }
            text.append(line.toString().stripTrailing()).append('\n');
        }
        out.print(text);
    }

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }

    /** Microseconds as the milliseconds that operators think in. */
    static String millis(String micros) {
        return new BigDecimal(micros).movePointLeft(3).stripTrailingZeros().toPlainString() + " ms";
    }

    private static int width(String cell) {
        return cell.codePointCount(0, cell.length());
    }
}
