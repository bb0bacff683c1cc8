package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.LspConfig;
import io.vccvd.dataplane.tp.LspId;
import io.vccvd.dataplane.tp.MplsTpConfig;
import io.vccvd.dataplane.tp.TraceRequest;
import io.vccvd.yang.data.Container;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;

/** Turns nodes of vccvd-mpls-tp into what the engine takes. */
public final class LspSettings {
    private LspSettings() {}

    /** Reads the input of the action trace, or a schedule. */
    public static TraceRequest trace(Container settings) {
        return new TraceRequest(
                Optional.of("method")
                        .filter(leaf -> settings.schema().findChild(leaf) != null)
                        .flatMap(settings::optional)
                        .map(name -> CanonicalForm.parse(TraceRequest.Method.class, name)),
                CanonicalForm.parse(TraceRequest.Operation.class, settings.text("operation")),
                CanonicalForm.parse(Encapsulation.class, settings.text("encapsulation")),
                settings.optional("target").map(InetAddress::ofLiteral),
                Duration.ofMillis(settings.number("timeout")));
    }

    static Optional<MplsTpConfig> node(Container root) {
        return EngineConfig.present(root, "mpls-tp")
                .map(node -> new MplsTpConfig(
                        EngineConfig.node(node),
                        node.integer("mtu"),
                        node.flag("route-verification/enabled"),
                        node.integer("route-verification/channel-type"),
                        node.optional("route-verification/key")));
    }

    static LspConfig lsp(Container entry) {
        return new LspConfig(
                entry.text("name"),
                new LspId(end(entry.child("a-end")), end(entry.child("z-end")), entry.integer("lsp-number")),
                EngineConfig.present(entry, "toward-a").map(LspSettings::leg),
                EngineConfig.present(entry, "toward-z").map(LspSettings::leg),
                EngineConfig.present(entry, "cc-cv")
                        .map(bfd -> new LspConfig.Monitoring(
                                EngineConfig.bfd(bfd),
                                EngineConfig.authentication(bfd),
                                EngineConfig.stopsOnFailure(bfd))),
                EngineConfig.present(entry, "schedule").map(LspSettings::schedule));
    }

    static LspConfig.Schedule schedule(Container schedule) {
        return new LspConfig.Schedule(Duration.ofSeconds(schedule.number("interval")), trace(schedule));
    }

    private static LspId.End end(Container end) {
        return new LspId.End(EngineConfig.node(end), end.integer("tunnel-number"));
    }

    private static LspConfig.Leg leg(Container side) {
        return new LspConfig.Leg(
                side.text("tunnel"),
                EngineConfig.optionalInt(side, "in-label"),
                EngineConfig.optionalInt(side, "out-label"));
    }
}
