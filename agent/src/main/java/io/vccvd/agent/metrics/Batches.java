package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.prometheus.metrics.expositionformats.ExpositionFormatWriter;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Joins what the client writes of many small snapshots into one exposition. One snapshot of 100,000 pseudowires would
 * take over 100 MB, for each scrape that is under way.
 */
final class Batches {
    private static final int SUBJECTS_AT_ONCE = 200;

    private final ExpositionFormatWriter writer;
    private final OutputStream out;
    private final ByteArrayOutputStream batch = new ByteArrayOutputStream();

    /** What the format has after its last family. */
    private final String ending;

    Batches(ExpositionFormatWriter writer, OutputStream out) throws IOException {
        this.writer = writer;
        this.out = out;
        ending = textOf(MetricSnapshots.of());
    }

    /** Writes whole families. */
    void write(MetricSnapshots families) throws IOException {
        send(textOf(families));
    }

    /** Writes one family, with the samples of a few subjects at a time. */
    <T> void write(Family family, List<T> subjects, Function<T, Stream<Sample>> samples) throws IOException {
        write(subjects, some -> family.of(some.stream().flatMap(samples)));
    }

    /** Writes one family of any type, given what makes its snapshot for a few subjects. */
    <T> void write(List<T> subjects, Function<List<T>, MetricSnapshot> family) throws IOException {
        boolean announced = false;
        for (int from = 0; from < subjects.size(); from += SUBJECTS_AT_ONCE) {
            List<T> some = subjects.subList(from, Math.min(from + SUBJECTS_AT_ONCE, subjects.size()));
            MetricSnapshot snapshot = family.apply(some);
            if (!snapshot.getDataPoints().isEmpty()) {
                String text = textOf(MetricSnapshots.of(snapshot));
                send(announced ? withoutHeading(text) : text);
                announced = true;
            }
        }
    }

    void finish() throws IOException {
        out.write(ending.getBytes(ISO_8859_1));
    }

    /** One character stands for one byte, so that UTF-8 passes unharmed. */
    private String textOf(MetricSnapshots families) throws IOException {
        batch.reset();
        writer.write(batch, families);
        return batch.toString(ISO_8859_1);
    }

    private static String withoutHeading(String text) {
        int start = 0;
        while (text.startsWith("#", start)) {
            start = text.indexOf('\n', start) + 1;
        }
        return text.substring(start);
    }

    private void send(String text) throws IOException {
        String lines = text.substring(0, text.length() - ending.length());
        out.write((writer instanceof PrometheusTextFormatWriter ? ReleasedSpelling.of(lines) : lines)
                .getBytes(ISO_8859_1));
    }
}
