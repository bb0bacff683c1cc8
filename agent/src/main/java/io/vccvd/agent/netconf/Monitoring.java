package io.vccvd.agent.netconf;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.Target;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.YangModule;
import java.util.List;

/** The server's own state: RFC 6022's netconf-state, RFC 5277's streams and RFC 8341's counters. */
final class Monitoring {
    static final String STREAM = "NETCONF";

    private final NetconfServer server;
    private final ManagedObjects objects;

    Monitoring(NetconfServer server, ManagedObjects objects) {
        this.server = server;
        this.objects = objects;
    }

    void addNetconfState(Container.Builder state) {
        state.setAll("capabilities/capability", server.library.capabilities());
        for (Target target : Target.values()) {
            state.entry("datastores/datastore", datastore -> {
                datastore.set("name", target);
                objects.datastore()
                        .lockOn(target)
                        .ifPresent(lock -> datastore.child(
                                "locks/global-lock",
                                held -> held.set("locked-by-session", lock.sessionId())
                                        .set("locked-time", lock.since())));
            });
        }
        for (YangModule module : Schema.get().modules()) {
            state.entry(
                    "schemas/schema",
                    schema -> schema.set("identifier", module.name())
                            .set("version", module.revision())
                            .set("format", "ietf-netconf-monitoring:yang")
                            .set("namespace", module.namespace())
                            .setAll("location", List.of("NETCONF")));
        }
        server.sessions().forEach(session -> state.entry("sessions/session", entry -> fillSession(entry, session)));
        state.child(
                "statistics",
                statistics -> server.statistics.fill(
                        statistics.set("netconf-start-time", objects.uptime().startDate()), Statistics.OF_SERVER));
    }

    private static void fillSession(Container.Builder entry, Session session) {
        Origin origin = session.origin();
        entry.set("session-id", origin.sessionId())
                .set("transport", origin.trusted() ? "vccvd-ietf:local-socket" : "ietf-netconf-monitoring:netconf-ssh")
                .set("username", origin.user())
                .set("source-host", origin.host().map(CanonicalForm::of))
                .set("login-time", session.loginTime);
        session.statistics.fill(entry, Statistics.OF_SESSION);
    }

    void addStreams(Container.Builder netconf) {
        netconf.entry(
                "streams/stream",
                stream -> stream.set("name", STREAM)
                        .set("description", "Every notification")
                        .set("replaySupport", true)
                        .set("replayLogCreationTime", objects.stream().created()));
    }

    void addNacm(Container.Builder nacm) {
        server.statistics.fill(nacm, Statistics.OF_NACM);
    }
}
