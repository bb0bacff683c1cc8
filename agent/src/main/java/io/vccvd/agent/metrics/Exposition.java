package io.vccvd.agent.metrics;

import io.vccvd.agent.managed.state.CanonicalForm;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes Prometheus's text format as it goes, so that 100,000 pseudowires need no snapshot. */
final class Exposition {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private final PrintWriter out;
    private String family = "";

    Exposition(PrintWriter out) {
        this.out = out;
    }

    /** Begins a family, which is a counter if its name ends as a counter's must. */
    Exposition family(String name, String help) {
        family = name;
        out.append("# HELP ").append(name).append(' ').append(help).append('\n');
        out.append("# TYPE ").append(name).append(name.endsWith("_total") ? " counter\n" : " gauge\n");
        return this;
    }

    /** The labels are pairs of a name and a value. */
    Exposition sample(Number value, String... labels) {
        out.append(family);
        for (int i = 0; i < labels.length; i += 2) {
            out.append(i == 0 ? '{' : ',').append(labels[i]).append("=\"");
            out.append(labels[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n"))
                    .append('"');
        }
        out.append(labels.length == 0 ? " " : "} ").append(value.toString()).append('\n');
        return this;
    }

    /** One sample for each constant, with how many of the values are that one. */
    <E extends Enum<E>> void census(String label, List<E> constants, Stream<E> values) {
        Map<E, Long> counts = values.collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
        constants.forEach(constant -> sample(counts.getOrDefault(constant, 0L), label, CanonicalForm.of(constant)));
    }

    /** How many are up, and how many are not. */
    void upAndDown(Stream<Boolean> up, String... labels) {
        up.collect(Collectors.partitioningBy(isUp -> isUp, Collectors.counting()))
                .forEach((isUp, count) -> sample(
                        count,
                        Stream.concat(Stream.of(labels), Stream.of("status", isUp ? "up" : "down"))
                                .toArray(String[]::new)));
    }
}
