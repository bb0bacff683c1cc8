package io.vccvd.agent.managed.state;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.TunnelPath;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataNode;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Writes the tunnels' state into the YANG tree. */
public final class TunnelState {
    private static final Set<DownReason> SHUT_DOWN =
            Set.of(DownReason.ADMIN_DOWN, DownReason.BFD_ADMIN_DOWN, DownReason.REMOTE_ADMIN_DOWN);

    private record Riders(String tunnel, boolean up) {}

    private final Engine engine;
    private final Datastore datastore;
    private final Pseudowires pseudowires;

    public TunnelState(Engine engine, Datastore datastore, Pseudowires pseudowires) {
        this.pseudowires = pseudowires;
        this.engine = engine;
        this.datastore = datastore;
    }

    public void addTunnels(Container.Builder container) {
        Indexes indexes = datastore.running().indexes();
        Map<Riders, Long> riders = pseudowires.byIndex().values().stream()
                .map(ManagedPseudowire::status)
                .filter(status ->
                        status.downReason().filter(SHUT_DOWN::contains).isEmpty())
                .collect(groupingBy(status -> new Riders(status.config().tunnel(), status.isUp()), counting()));
        container.list(
                "tunnel",
                list -> list.view(entry -> Optional.of(entry.toBuilder()
                        .child("state", state -> fill(state, entry, indexes, riders))
                        .build())));
    }

    private void fill(Container.Builder state, Container entry, Indexes indexes, Map<Riders, Long> riders) {
        String name = entry.text("name");
        TunnelPath path = engine.pathOf(name);
        state.set("tunnel-index", indexes.find(Indexes.Kind.TUNNEL, name))
                .set("oper-status", engine.isTunnelUp(name) ? "up" : "down")
                .set("down-reason", engine.tunnelFault(name).map(DataError::printable))
                .set("interface", path.interfaceName().map(DataError::printable))
                .set("next-hop", path.nextHop().map(CanonicalForm::of))
                .set("source-ports", Optional.of(path.sourcePorts()).filter(_ -> entry.has("mpls-udp")))
                .set("pseudowires-up", riders.getOrDefault(new Riders(name, true), 0L))
                .set("pseudowires-down", riders.getOrDefault(new Riders(name, false), 0L))
                .put(new DataNode.LeafList(
                        entry.schema().descendant("state/out-label"),
                        engine.labelsOf(name).stream().map(String::valueOf).toList()));
    }
}
