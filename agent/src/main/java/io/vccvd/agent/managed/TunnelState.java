package io.vccvd.agent.managed;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.pw.TunnelPath;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataNode;
import java.util.Optional;

/** Writes the tunnels' state into the YANG tree. */
final class TunnelState {
    private final Engine engine;
    private final Datastore datastore;

    TunnelState(Engine engine, Datastore datastore) {
        this.engine = engine;
        this.datastore = datastore;
    }

    void addTunnels(Container.Builder container) {
        Indexes indexes = datastore.running().indexes();
        container.list(
                "tunnel",
                list -> list.view(entry -> Optional.of(entry.toBuilder()
                        .child("state", state -> fill(state, entry, indexes))
                        .build())));
    }

    private void fill(Container.Builder state, Container entry, Indexes indexes) {
        String name = entry.text("name");
        TunnelPath path = engine.pathOf(name);
        state.set("tunnel-index", indexes.find(Indexes.Kind.TUNNEL, name))
                .set("oper-status", engine.isTunnelUp(name) ? "up" : "down")
                .set("down-reason", engine.tunnelFault(name).map(DataError::printable))
                .set("interface", path.interfaceName().map(DataError::printable))
                .set("next-hop", path.nextHop().map(Names::of))
                .put(new DataNode.LeafList(
                        entry.schema().descendant("state/out-label"),
                        engine.labelsOf(name).stream().map(String::valueOf).toList()));
    }
}
