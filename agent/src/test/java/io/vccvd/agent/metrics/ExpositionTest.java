package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.prometheus.metrics.expositionformats.ExpositionFormatWriter;
import io.prometheus.metrics.expositionformats.OpenMetricsTextFormatWriter;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class ExpositionTest {
    private static final Family FAMILY = new Family("a_total", "Help.");
    private static final String HEADING = "# HELP a_total Help.\n# TYPE a_total counter\n";

    private static String written(ExpositionFormatWriter writer, Exposition.Source source) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        Batches batches = new Batches(writer, out);
        source.write(batches);
        batches.finish();
        return out.toString(UTF_8);
    }

    private static String text(Sample sample) throws IOException {
        return written(
                PrometheusTextFormatWriter.create(),
                out -> out.write(MetricSnapshots.of(FAMILY.of(Stream.of(sample)))));
    }

    /** Made of pieces of the format's own syntax. */
    @Provide
    Arbitrary<String> names() {
        return Arbitraries.of("\"", "\\", "\n", ",type=", ",pseudowire=", "} 1.0", "# EOF", "{", " ", "ü", "E")
                .list()
                .ofMaxSize(6)
                .map(parts -> String.join("", parts));
    }

    @Property(seed = "1", tries = 300)
    void anyNameAndCountAreSpeltAsReleased(
            @ForAll("names") String name, @ForAll @LongRange(min = 0, max = 1L << 53) long count) throws IOException {
        String quoted = '"' + name.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
        assertThat(text(Sample.of(count, "pseudowire", name, "peer", "::1", "pw_id", "7")))
                .isEqualTo(HEADING + "a_total{pseudowire=" + quoted + ",peer=\"::1\",pw_id=\"7\"} " + count + "\n");
        assertThat(text(Sample.of(count, "lsp", name, "role", "transit")))
                .isEqualTo(HEADING + "a_total{lsp=" + quoted + ",role=\"transit\"} " + count + "\n");
    }

    @Test
    void aFractionStaysAndAnAlarmsTypeComesFirst() throws IOException {
        assertThat(text(Sample.of(0.05))).endsWith("\na_total 0.05\n");
        assertThat(text(Sample.of(1, "type", "t", "severity", "s"))).endsWith("{type=\"t\",severity=\"s\"} 1\n");
    }

    @Test
    void batchesReadAsTheClientWouldWriteTheWholeFamily() throws IOException {
        List<Integer> subjects = IntStream.range(1000, 2001).boxed().toList();
        // The first batches, and one in the middle, are empty.
        Function<Integer, Stream<Sample>> samples = one ->
                one < 1450 || one / 200 == 8 ? Stream.empty() : Stream.of(Sample.of(one, "n", String.valueOf(one)));
        ExpositionFormatWriter writer = OpenMetricsTextFormatWriter.create();
        assertThat(written(writer, out -> out.write(FAMILY, subjects, samples)))
                .isEqualTo(writer.toDebugString(
                        MetricSnapshots.of(FAMILY.of(subjects.stream().flatMap(samples)))));
    }
}
