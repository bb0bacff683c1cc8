package io.vccvd.agent.metrics;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.snmp.notify.Notifier;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Serves /metrics and /health. They show no secret. */
public final class MetricsServer implements AutoCloseable {
    /**
     * Where to listen, and what to serve.
     *
     * @param perPseudowire whether each pseudowire and LSP has series of its own
     */
    public record Settings(InetSocketAddress address, boolean perPseudowire, Optional<Tls> tls) {}

    private static final Duration ENGINE_PATIENCE = Duration.ofSeconds(2);
    private static final HttpListener.Limits LIMITS =
            new HttpListener.Limits(64, Duration.ofSeconds(10), Duration.ofSeconds(60), Duration.ofSeconds(30));

    private final InetSocketAddress address;
    private final ManagedObjects objects;
    private final BfdFailures bfdFailures;
    private final ShelfMetrics shelves;
    private final Exposition exposition;
    private final HttpListener http;

    /** It takes the port, and answers, once it is {@link #start started}. */
    public MetricsServer(Settings settings, ManagedObjects objects, Notifier notifier) {
        this.objects = objects;
        address = settings.address();
        bfdFailures = new BfdFailures(objects.engine()::discontinuity, objects.silences());
        shelves = new ShelfMetrics(objects, bfdFailures);
        Exposition.Source totals = new AgentMetrics(objects, notifier, bfdFailures);
        Exposition.Source ldp = new LdpMetrics(objects.engine().peers().ldp());
        Exposition.Source measured = new MeasurementMetrics(objects.meters(), settings.perPseudowire());
        Exposition.Source switches = new SwitchMetrics(objects.switches(), settings.perPseudowire());
        exposition = new Exposition(
                settings.perPseudowire()
                        ? List.of(totals, shelves, switches, ldp, measured, new ServiceMetrics(objects))
                        : List.of(totals, shelves, switches, ldp, measured));
        http = new HttpListener(this::answer, LIMITS, settings.tls().map(tls -> tls::current));
    }

    /** They must hear the engine's events, to count them. */
    public List<EventRoute.Listener> listeners() {
        return List.of(bfdFailures, shelves);
    }

    /** Returns the address, which has the real port if 0 was asked for. If it throws, it may be called again. */
    public InetSocketAddress start() throws IOException {
        return new InetSocketAddress(address.getAddress(), http.listen(address));
    }

    private void answer(Exchange exchange) throws IOException, InterruptedException {
        if (!Set.of(HttpMethod.GET, HttpMethod.HEAD).contains(exchange.request().method())) {
            exchange.headers().set(HttpHeaderNames.ALLOW, "GET, HEAD");
            exchange.say(HttpResponseStatus.METHOD_NOT_ALLOWED, "only GET and HEAD");
            return;
        }
        switch (pathOf(exchange.request().uri())) {
            case "/metrics" -> exposition.answer(exchange);
            case "/health" -> checkHealth(exchange);
            default -> exchange.say(HttpResponseStatus.NOT_FOUND, "there are /metrics and /health");
        }
    }

    private static String pathOf(String target) {
        try {
            return String.valueOf(URI.create(target).getPath());
        } catch (IllegalArgumentException _) {
            return "";
        }
    }

    /** Health is the agent's own. A pseudowire that is down is news of the network, and no reason to restart it. */
    private void checkHealth(Exchange exchange) throws IOException, InterruptedException {
        if (objects.engine().responds(ENGINE_PATIENCE)) {
            exchange.say(HttpResponseStatus.OK, "ok");
        } else {
            exchange.say(HttpResponseStatus.SERVICE_UNAVAILABLE, "the engine does not respond");
        }
    }

    @Override
    public void close() {
        http.close();
    }
}
