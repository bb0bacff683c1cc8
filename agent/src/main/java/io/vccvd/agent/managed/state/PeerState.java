package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.LdpNeighbours;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.EntryList;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.util.Optional;

/** Writes the state of LDP sessions and L2TP control connections into the YANG tree. */
public final class PeerState {
    private static final SchemaNode PEER = Schema.get().node("peers/peer");

    private final Peers peers;
    private final Uptime uptime;

    public PeerState(Peers peers, Uptime uptime) {
        this.peers = peers;
        this.uptime = uptime;
    }

    public void addState(Container.Builder container) {
        container.put(EntryList.of(PEER, peers.all().stream().map(this::entry)));
    }

    private Container entry(Peers.Peer peer) {
        Container.Builder entry = Container.builder(PEER);
        fill(entry, peer);
        peers.ldp().of(peer).ifPresent(neighbour -> entry.child("ldp", ldp -> fillLdp(ldp, neighbour)));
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

    private void fillLdp(Container.Builder node, LdpNeighbours.Neighbour neighbour) {
        node.setAll(
                        "transport-address",
                        neighbour.transportAddresses().stream()
                                .map(CanonicalForm::of)
                                .toList())
                .set("dual-stack", neighbour.dualStack())
                .set(
                        "capabilities",
                        CanonicalForm.of(
                                neighbour.capabilities().stream().sorted().toList()))
                .set("restart", CanonicalForm.of(neighbour.restart()))
                .set("stale-labels", neighbour.staleLabels())
                .set("mac-withdrawals", neighbour.macWithdrawals());
        if (neighbour.restart() != LdpNeighbours.Restart.NONE) {
            node.set("stale-until", uptime.dateOf(neighbour.staleUntil()));
        }
    }

    /** What a notification has too. */
    public static void fill(Container.Builder node, Peers.Peer peer) {
        node.set("protocol", CanonicalForm.of(peer.protocol()))
                .set("name", peer.name())
                .set("address", CanonicalForm.of(peer.address()))
                .set("oper-status", peer.up() ? "up" : "down")
                .set("detail", Optional.of(peer.detail()).filter(text -> !text.isEmpty()));
    }
}
