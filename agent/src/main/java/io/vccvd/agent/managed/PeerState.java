package io.vccvd.agent.managed;

import io.vccvd.dataplane.pw.Peers;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** The state, the log lines and the notifications of LDP sessions and L2TP control connections. */
final class PeerState {
    private static final Logger LOG = LogManager.getLogger(PeerState.class);
    private static final SchemaNode PEER = Schema.get().node("peers/peer");

    private final Peers peers;
    private final Uptime uptime;

    PeerState(Peers peers, EventPump events, EventLog log, Uptime uptime) {
        this.peers = peers;
        this.uptime = uptime;
        peers.addListener(peer -> events.offer("peer " + peer.protocol() + " " + peer.name(), () -> {
            if (peer.up()) {
                LOG.info("{} session {} is up", peer.protocol(), DataError.quote(peer.name()));
            } else {
                LOG.warn("{} session {} has ended: {}", peer.protocol(), DataError.quote(peer.name()), peer.detail());
            }
            log.publish("peer-state-change", body -> fill(body, peer));
        }));
    }

    void addState(Container.Builder container) {
        container.put(EntryList.of(PEER, peers.all().stream().map(this::entry)));
    }

    private Container entry(Peers.Peer peer) {
        Container.Builder entry = Container.builder(PEER);
        fill(entry, peer);
        SchemaNode binding = PEER.child("binding");
        entry.put(EntryList.of(
                binding,
                peer.bindings().entrySet().stream()
                        .map(held -> Container.builder(binding)
                                .set("fec", held.getKey())
                                .set("label", held.getValue())
                                .build())));
        return entry.set("initiator", peer.active())
                .set("authenticated", peer.authenticated())
                .set("last-change", uptime.dateOf(peer.changedAt()))
                .build();
    }

    private static void fill(Container.Builder node, Peers.Peer peer) {
        node.set("protocol", Names.of(peer.protocol()))
                .set("name", peer.name())
                .set("address", Names.of(peer.address()))
                .set("oper-status", peer.up() ? "up" : "down")
                .set("detail", Optional.of(peer.detail()).filter(text -> !text.isEmpty()));
    }
}
