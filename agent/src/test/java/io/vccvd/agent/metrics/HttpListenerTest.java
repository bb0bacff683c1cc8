package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.netty.handler.codec.http.HttpResponseStatus;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Timeout(60)
class HttpListenerTest {
    private static final Duration LONG = Duration.ofMinutes(5);
    private static final Duration SHORT = Duration.ofMillis(200);
    private static final String LAST = " HTTP/1.1\r\nConnection: close\r\n\r\n";

    private final List<AutoCloseable> open = new ArrayList<>();
    private final AtomicLong streamed = new AtomicLong();
    private final CompletableFuture<Boolean> abandoned = new CompletableFuture<>();
    private final CompletableFuture<Boolean> released = new CompletableFuture<>();
    private int port;

    @AfterEach
    void close() throws Exception {
        released.complete(true);
        for (AutoCloseable one : open) {
            one.close();
        }
    }

    private void listen(int connections, Duration request, Duration answer, Duration idle) throws IOException {
        HttpListener listener = new HttpListener(
                this::answer, new HttpListener.Limits(connections, request, answer, idle), Optional.empty());
        open.add(listener);
        port = listener.listen(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    }

    private void answer(Exchange exchange) throws IOException {
        switch (exchange.request().uri()) {
            case "/metrics" ->
                new Exposition(List.of(out -> out.write(MetricSnapshots.of(new Family("a", "A.").of(1)))))
                        .answer(exchange);
            case "/huge" ->
                exchange.stream(HttpResponseStatus.OK, "text/plain", out -> {
                    try {
                        while (streamed.addAndGet(1000) < 1 << 30) {
                            out.write(new byte[1000]);
                        }
                    } finally {
                        abandoned.complete(streamed.get() < 1 << 30);
                    }
                });
            case "/broken" ->
                exchange.stream(HttpResponseStatus.OK, "text/plain", out -> {
                    out.write(new byte[100_000]);
                    throw new IOException("half-way");
                });
            case "/slow" -> exchange.say(HttpResponseStatus.OK, "slow " + released.join());
            default ->
                exchange.say(HttpResponseStatus.OK, "at " + exchange.request().uri());
        }
    }

    private Socket send(String request) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        open.add(socket);
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(request.getBytes(ISO_8859_1));
        return socket;
    }

    private static String untilClosed(Socket socket) throws IOException {
        return new String(socket.getInputStream().readAllBytes(), ISO_8859_1);
    }

    private String ask(String request) throws IOException {
        return untilClosed(send(request));
    }

    @Test
    void requestsOfOneConnectionAreAnsweredInOrderAndDelayNoOther() throws IOException {
        listen(4, LONG, LONG, LONG);
        Socket waiting = send("GET /slow HTTP/1.1\r\n\r\nHEAD /metrics HTTP/1.1\r\n\r\nGET /b" + LAST);
        waiting.shutdownOutput();
        assertThat(ask("GET /other" + LAST)).endsWith("at /other\n");
        released.complete(true);
        assertThat(untilClosed(waiting))
                .containsSubsequence("slow true\nHTTP/1.1 200", "version=0.0.4", "\r\n\r\nHTTP/1.1 200", "at /b\n")
                .doesNotContain("# TYPE");
    }

    @Test
    void aClientThatSaysNothingOrNoMoreIsDisconnected() throws IOException {
        listen(4, SHORT, LONG, LONG);
        assertThat(ask("GET /a HTTP/1.1\r\nHost")).isEmpty();
        listen(4, LONG, LONG, SHORT);
        assertThat(ask("GET /a HTTP/1.1\r\n\r\n")).endsWith("at /a\n");
    }

    @Test
    void aClientThatDoesNotReadStopsItsAnswerAndIsDisconnected() throws IOException {
        listen(4, LONG, Duration.ofMillis(500), LONG);
        send("GET /huge" + LAST);
        assertThat(abandoned.join()).isTrue();
        assertThat(streamed).as("no more than the sockets hold").hasValueLessThan(20 << 20);
    }

    @Test
    void aConnectionPastTheLimitIsClosedUntilAnotherEnds() throws IOException {
        listen(2, LONG, LONG, LONG);
        Socket first = send("");
        send("");
        assertThat(ask("")).isEmpty();
        first.close();
        await().ignoreExceptions().until(() -> ask("GET /a" + LAST).endsWith("at /a\n"));
    }

    @Test
    void aClientThatSendsTooManyRequestsAheadIsDisconnected() throws IOException {
        listen(4, LONG, LONG, LONG);
        assertThat(ask("GET /a HTTP/1.1\r\n\r\n".repeat(31) + "GET /b" + LAST)).endsWith("at /b\n");
        assertThat(ask("GET /slow HTTP/1.1\r\n\r\n".repeat(33))).isEmpty();
    }

    @Test
    void halfAnAnswerLacksItsLastChunk() throws IOException {
        listen(4, LONG, LONG, LONG);
        assertThat(ask("GET /metrics" + LAST)).endsWith("\r\n0\r\n\r\n");
        assertThat(ask("GET /broken HTTP/1.1\r\n\r\n")).contains("chunked").doesNotEndWith("\r\n0\r\n\r\n");
    }

    @Test
    void whatIsNotAGoodRequestIsRefused() throws IOException {
        listen(4, LONG, LONG, LONG);
        assertThat(ask("hello\r\n\r\n")).startsWith("HTTP/1.1 400");
        assertThat(ask("GET /a HTTP/1.1\r\nA: " + "a".repeat(16_000) + "\r\nConnection: close\r\n\r\n"))
                .startsWith("HTTP/1.1 200");
        assertThat(ask("GET /a HTTP/1.1\r\nA: " + "a".repeat(16_400))).startsWith("HTTP/1.1 431");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "Accept: */*|a 1",
                "Accept: application/openmetrics-text;version=1.0.0,text/plain;version=0.0.4;q=0.5|# EOF",
                "Accept: application/openmetrics-text; q=0.1, text/plain|a 1",
                "Accept: application/vnd.google.protobuf;proto=io.prometheus.client.MetricFamily|a 1",
                "Accept-Encoding: gzip;q=0, identity|a 1",
                "Connection: keep-alive|a 1",
            })
    void theFormatIsTheOneThatIsWantedMost(String header, String lastLine) throws IOException {
        listen(4, LONG, LONG, LONG);
        assertThat(ask("GET /metrics HTTP/1.0\r\n" + header + "\r\n\r\n")).endsWith("\n" + lastLine + "\n");
    }
}
