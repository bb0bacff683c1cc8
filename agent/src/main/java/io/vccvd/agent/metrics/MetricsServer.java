package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Notifier;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** Serves /metrics and /health. It has no authentication, and shows no secret. */
public final class MetricsServer implements AutoCloseable {
    /**
     * Where to listen, and what to serve.
     *
     * @param perPseudowire whether each pseudowire and LSP has series of its own
     */
    public record Settings(InetSocketAddress address, boolean perPseudowire) {}

    private static final Logger LOG = LogManager.getLogger(MetricsServer.class);
    private static final Duration ENGINE_PATIENCE = Duration.ofSeconds(2);

    /** The JDK's server takes its limits from nowhere else. The times are in seconds. */
    private static final Map<String, String> LIMITS = Map.of(
            "jdk.httpserver.maxConnections",
            "64",
            "sun.net.httpserver.maxReqTime",
            "10",
            "sun.net.httpserver.maxRspTime",
            "60",
            "sun.net.httpserver.maxReqHeaderSize",
            "16384");

    private final Settings settings;
    private final ManagedObjects objects;
    private final AgentMetrics metrics;
    private @Nullable HttpServer server;

    /** It takes the port, and answers, once it is {@link #start started}. */
    public MetricsServer(Settings settings, ManagedObjects objects, Notifier notifier) {
        this.settings = settings;
        this.objects = objects;
        LIMITS.forEach(System.getProperties()::putIfAbsent);
        metrics = new AgentMetrics(objects, notifier);
    }

    /** Returns the address, which has the real port if 0 was asked for. If it throws, it may be called again. */
    public synchronized InetSocketAddress start() throws IOException {
        HttpServer bound = HttpServer.create(settings.address(), 0);
        server = bound;
        bound.setExecutor(
                request -> Thread.ofPlatform().name("metrics").daemon().start(request));
        bound.createContext("/", this::serve);
        bound.start();
        return new InetSocketAddress(
                settings.address().getAddress(), bound.getAddress().getPort());
    }

    /** After a failure the connection is dropped with the body unfinished, so that half a scrape passes for none. */
    private void serve(HttpExchange exchange) throws IOException {
        try {
            answer(exchange);
        } catch (RuntimeException | Error e) {
            LOG.error("an HTTP request failed", e);
            throw new IOException(e);
        }
        exchange.close();
    }

    private void answer(HttpExchange exchange) throws IOException {
        try {
            if (!Set.of("GET", "HEAD").contains(exchange.getRequestMethod())) {
                exchange.getResponseHeaders().set("Allow", "GET, HEAD");
                say(exchange, HttpURLConnection.HTTP_BAD_METHOD, "only GET and HEAD");
                return;
            }
            switch (exchange.getRequestURI().getPath()) {
                case "/metrics" -> writeMetrics(exchange);
                case "/health" -> checkHealth(exchange);
                case null, default -> say(exchange, HttpURLConnection.HTTP_NOT_FOUND, "there are /metrics and /health");
            }
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
    }

    /** Health is the agent's own. A pseudowire that is down is news of the network, and no reason to restart it. */
    private void checkHealth(HttpExchange exchange) throws IOException, InterruptedException {
        boolean healthy = objects.engine().responds(ENGINE_PATIENCE);
        say(
                exchange,
                healthy ? HttpURLConnection.HTTP_OK : HttpURLConnection.HTTP_UNAVAILABLE,
                healthy ? "ok" : "the engine does not respond");
    }

    private void writeMetrics(HttpExchange exchange) throws IOException {
        PrintWriter body = begin(exchange, HttpURLConnection.HTTP_OK, Exposition.CONTENT_TYPE);
        Exposition out = new Exposition(body);
        metrics.write(out);
        if (settings.perPseudowire()) {
            ServiceMetrics.write(objects, out);
        }
        body.close();
    }

    private static void say(HttpExchange exchange, int status, String text) throws IOException {
        try (PrintWriter body = begin(exchange, status, "text/plain; charset=utf-8")) {
            body.println(text);
        }
    }

    private static PrintWriter begin(HttpExchange exchange, int status, String type) throws IOException {
        boolean head = exchange.getRequestMethod().equals("HEAD");
        exchange.getResponseHeaders().set("Content-Type", type);
        exchange.sendResponseHeaders(status, head ? -1 : 0);
        return new PrintWriter(head ? OutputStream.nullOutputStream() : exchange.getResponseBody(), false, UTF_8);
    }

    @Override
    public synchronized void close() {
        if (server != null) {
            server.stop(0);
        }
    }
}
