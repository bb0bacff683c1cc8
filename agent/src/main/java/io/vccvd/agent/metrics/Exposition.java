package io.vccvd.agent.metrics;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.prometheus.metrics.expositionformats.ExpositionFormatWriter;
import io.prometheus.metrics.expositionformats.OpenMetricsTextFormatWriter;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/**
 * Answers a scrape in the format and the encoding that it asks for. The client's own PrometheusScrapeHandler would hold
 * the whole of an uncompressed answer in memory.
 */
final class Exposition {
    interface Source {
        void write(Batches out) throws IOException;
    }

    private static final ExpositionFormatWriter TEXT = PrometheusTextFormatWriter.create();
    private static final ExpositionFormatWriter OPEN_METRICS = OpenMetricsTextFormatWriter.create();
    private static final Pattern WEIGHT = Pattern.compile(";\\s*[qQ]=([01](?:\\.[0-9]*)?)");

    private final List<Source> sources;

    Exposition(List<Source> sources) {
        this.sources = sources;
    }

    void answer(Exchange exchange) throws IOException {
        HttpHeaders asked = exchange.request().headers();
        List<String> formats = asked.getAll(HttpHeaderNames.ACCEPT);
        double weight = weight(formats, "application/openmetrics-text");
        boolean openMetrics = weight > 0 && weight >= weight(formats, "text/plain");
        boolean gzip = weight(asked.getAll(HttpHeaderNames.ACCEPT_ENCODING), "gzip") > 0;
        ExpositionFormatWriter writer = openMetrics ? OPEN_METRICS : TEXT;

        exchange.headers().set(HttpHeaderNames.VARY, "Accept, Accept-Encoding");
        if (gzip) {
            exchange.headers().set(HttpHeaderNames.CONTENT_ENCODING, "gzip");
        }
        exchange.stream(HttpResponseStatus.OK, writer.getContentType(), body -> {
            try (OutputStream out = gzip ? new QuickGzip(body) : body) {
                Batches batches = new Batches(writer, out);
                for (Source source : sources) {
                    source.write(batches);
                }
                batches.finish();
            }
        });
    }

    /** How much a request wants a media type or a coding that it names, from 0 to 1 (RFC 9110 §12.4.2). */
    private static double weight(List<String> fields, String name) {
        double best = 0;
        for (String choice : String.join(",", fields).split(",", -1)) {
            if (choice.split(";", 2)[0].strip().equalsIgnoreCase(name)) {
                Matcher weight = WEIGHT.matcher(choice);
                best = Math.max(best, weight.find() ? Double.parseDouble(weight.group(1)) : 1);
            }
        }
        return best;
    }

    /** Metrics repeat themselves so much that the quickest level does nearly as well as the usual one. */
    private static final class QuickGzip extends GZIPOutputStream {
        QuickGzip(OutputStream out) throws IOException {
            super(out, 8192);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
