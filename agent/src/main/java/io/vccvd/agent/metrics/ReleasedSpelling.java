package io.vccvd.agent.metrics;

import java.math.BigDecimal;
import java.util.List;

/**
 * Respells the client's text format as vccvd has always spelt it, because scripts match these lines as text. The client
 * sorts labels by name and writes every value as a double, which is all the same to Prometheus.
 *
 * <pre>
 * vccvd_pseudowire_bytes_total{direction="in",pseudowire="blue"} 1.2E7      from the client
 * vccvd_pseudowire_bytes_total{pseudowire="blue",direction="in"} 12000000   from here
 * </pre>
 */
final class ReleasedSpelling {
    /** The labels that come first. All others have always been in the order of their names. */
    private static final List<String> FIRST = List.of("pseudowire=", "type=");

    private ReleasedSpelling() {}

    /** The text is of whole lines. */
    static String of(String text) {
        StringBuilder respelt = new StringBuilder(text.length());
        int start = 0;
        for (int end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
            if (text.charAt(start) == '#') {
                respelt.append(text, start, end);
            } else {
                int space = text.lastIndexOf(' ', end);
                appendSeries(respelt, text.substring(start, space));
                respelt.append(' ').append(plain(text.substring(space + 1, end)));
            }
            respelt.append('\n');
            start = end + 1;
        }
        return respelt.toString();
    }

    private static void appendSeries(StringBuilder respelt, String series) {
        int first = series.indexOf('{') + 1;
        for (int label = first; label > 0 && label < series.length(); ) {
            int end = endOfLabel(series, label);
            if (label > first && comesFirst(series, label)) {
                respelt.append(series, 0, first)
                        .append(series, label, end)
                        .append(',')
                        .append(series, first, label - 1)
                        .append(series, end, series.length());
                return;
            }
            label = end + 1;
        }
        respelt.append(series);
    }

    private static boolean comesFirst(String series, int label) {
        for (String name : FIRST) {
            if (series.startsWith(name, label)) {
                return true;
            }
        }
        return false;
    }

    /** The place after its closing quote. */
    private static int endOfLabel(String series, int label) {
        int at = series.indexOf('"', label) + 1;
        while (series.charAt(at) != '"') {
            at += series.charAt(at) == '\\' ? 2 : 1;
        }
        return at + 1;
    }

    private static String plain(String value) {
        if (value.endsWith(".0")) {
            return value.substring(0, value.length() - 2);
        }
        return value.contains("E") ? new BigDecimal(value).stripTrailingZeros().toPlainString() : value;
    }
}
