package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.SelectionNote;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** VCCVD-MIB's tables of peers and of negotiations. */
public final class SignallingMib implements Rows<Peers.Peer> {
    private static final int NAME = 3;
    private static final int ADDRESS_TYPE = 4;
    private static final int ADDRESS = 5;
    private static final int DETAIL = 7;

    private final ManagedObjects objects;
    private final Peers peers;
    private Rows<Peers.Peer> snapshot = Rows.listed(List.of());
    private long version = -1;

    SignallingMib(ManagedObjects objects) {
        this.objects = objects;
        peers = objects.engine().peers();
    }

    void declare(Mib mib) {
        mib.table(VccvdMib.PEER_ENTRY, this)
                .column(NAME, peer -> text(peer.name()))
                .column(ADDRESS_TYPE, peer -> addressType(peer.address()))
                .column(ADDRESS, peer -> address(peer.address()))
                .column(6, peer -> truth(peer.up()))
                .column(DETAIL, peer -> text(peer.detail()))
                .column(8, peer -> truth(peer.authenticated()))
                .column(9, peer -> ticks(objects.uptime().ticksAt(peer.changedAt())))
                .column(10, peer -> unsigned(peer.bindings().size()));
        new LdpMib(peers.ldp()).declare(mib);
        mib.table(VccvdMib.SIGNALLING_ENTRY, Rows.numbered(objects.pseudowires().byIndex()))
                .column(1, row -> text(row.status().negotiation().detail()))
                .column(2, row -> text(SelectionNote.of(row.status()).orElse("")));
    }

    /** What a notification says of a peer. */
    public List<VariableBinding> about(Peers.Peer peer) {
        OID index = indexOf(peer);
        Function<Integer, OID> column =
                number -> below(VccvdMib.PEER_ENTRY, number).append(index);
        return List.of(
                new VariableBinding(column.apply(NAME), text(peer.name())),
                new VariableBinding(column.apply(ADDRESS_TYPE), addressType(peer.address())),
                new VariableBinding(column.apply(ADDRESS), address(peer.address())),
                new VariableBinding(column.apply(DETAIL), text(peer.detail())));
    }

    private OID indexOf(Peers.Peer peer) {
        return peer.protocol() == Peers.Protocol.LDP
                ? below(
                        new OID(),
                        1,
                        IpAddress.of(InetAddress.ofLiteral(peer.name())).low())
                : below(
                        new OID(),
                        2,
                        objects.datastore()
                                .running()
                                .indexes()
                                .find(Indexes.Kind.TUNNEL, peer.name())
                                .orElse(0L));
    }

    @Override
    public Peers.@Nullable Peer get(OID index) {
        return rows().get(index);
    }

    @Override
    public @Nullable Row<Peers.Peer> after(OID index) {
        return rows().after(index);
    }

    private synchronized Rows<Peers.Peer> rows() {
        if (version != peers.version()) {
            version = peers.version();
            NavigableMap<OID, Peers.Peer> byIndex = new TreeMap<>();
            peers.all().forEach(peer -> byIndex.put(indexOf(peer), peer));
            snapshot = Rows.indexed(byIndex);
        }
        return snapshot;
    }
}
