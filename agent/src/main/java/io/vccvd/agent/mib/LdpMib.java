package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.pw.LdpNeighbours;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;

/** VCCVD-MIB's table of what only LDP's peers have. */
final class LdpMib implements Rows<LdpNeighbours.Neighbour> {
    private final LdpNeighbours neighbours;
    private Rows<LdpNeighbours.Neighbour> snapshot = Rows.listed(List.of());
    private long version = -1;

    LdpMib(LdpNeighbours neighbours) {
        this.neighbours = neighbours;
    }

    void declare(Mib mib) {
        mib.table(VccvdMib.LDP_PEER_ENTRY, this)
                .column(1, peer -> truth(peer.dualStack()))
                .column(
                        2,
                        peer -> bits(peer.capabilities().stream()
                                .mapToInt(capability -> 1 << capability.ordinal())
                                .sum()))
                .column(3, peer -> integer(peer.restart().ordinal() + 1))
                .column(4, peer -> unsigned(secondsLeft(peer)))
                .column(5, peer -> unsigned(peer.staleLabels()))
                .column(6, peer -> counter64(peer.macWithdrawals()));
    }

    private static long secondsLeft(LdpNeighbours.Neighbour peer) {
        return peer.restart() == LdpNeighbours.Restart.NONE
                ? 0
                : Math.ceilDiv(Math.max(0, peer.staleUntil() - System.nanoTime()), TimeUnit.SECONDS.toNanos(1));
    }

    @Override
    public LdpNeighbours.@Nullable Neighbour get(OID index) {
        return rows().get(index);
    }

    @Override
    public @Nullable Row<LdpNeighbours.Neighbour> after(OID index) {
        return rows().after(index);
    }

    private synchronized Rows<LdpNeighbours.Neighbour> rows() {
        if (version != neighbours.version()) {
            version = neighbours.version();
            NavigableMap<OID, LdpNeighbours.Neighbour> byIndex = new TreeMap<>();
            for (LdpNeighbours.Neighbour peer : neighbours.all()) {
                byIndex.put(
                        below(
                                new OID(),
                                1,
                                IpAddress.of(InetAddress.ofLiteral(peer.name())).low()),
                        peer);
            }
            snapshot = Rows.indexed(byIndex);
        }
        return snapshot;
    }
}
