package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.bits;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.LdpNeighbours;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.mibs.PwEnetStdMib;
import io.vccvd.mibs.PwMplsStdMib;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** PW-MPLS-STD-MIB (RFC 5602) and PW-ENET-STD-MIB (RFC 5603). Their rows follow from the pseudowire's configuration. */
final class PwServiceMibs {
    private static final int NON_TE = 1 << 1;
    private static final int PW_ONLY = 1 << 2;
    private static final int SPECIFIED_VALUE = 2;
    private static final int IN_USE_NON_TE = 3;
    private static final int IN_USE_PW_ONLY = 4;
    private static final int PSN_BOUND = 1;

    private static final int WHOLE_PORT = 4095;
    private static final int OTHER = 0;
    private static final int PORT_BASED = 1;
    private static final int NO_CHANGE = 2;
    private static final int CHANGE_VLAN = 3;
    private static final int ADD_VLAN = 4;
    private static final int REMOVE_VLAN = 5;

    private PwServiceMibs() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Rows<ManagedPseudowire> rows = Rows.numbered(objects.pseudowires().byIndex());
        declareMpls(
                mib,
                objects,
                rows.map(row -> Optional.of(row)
                        .filter(_ -> row.status().config().setup().isMpls())));
        declareEthernet(
                mib,
                rows.map(row ->
                        Optional.of(row).filter(_ -> isEthernet(row.status().config()))));
    }

    /** There is no MPLS-LSR-STD-MIB to point into, so every cross-connect index is the single octet 0. */
    private static void declareMpls(Mib mib, ManagedObjects objects, Rows<ManagedPseudowire> rows) {
        Variable noCrossConnect = new OctetString(new byte[1]);
        Variable noLdpId = new OctetString(new byte[6]);
        mib.table(PwMplsStdMib.MPLS_ENTRY, rows)
                .column(1, row -> bits(hasOuterTunnel(row) ? NON_TE : PW_ONLY))
                .constant(2, integer(SPECIFIED_VALUE))
                .constant(3, unsigned(0))
                .constant(4, unsigned(255))
                .column(
                        5,
                        row -> isLdp(row)
                                ? ldpId(objects.datastore().running().root().optional("ldp/lsr-id"))
                                : noLdpId)
                .constant(6, unsigned(1))
                .column(
                        7,
                        row -> isLdp(row)
                                ? ldpId(lsrIdAt(objects, row.status().tunnel().remoteAddress()))
                                : noLdpId)
                .constant(8, integer(RowStatus.NON_VOLATILE));
        mib.table(PwMplsStdMib.OUTBOUND_ENTRY, rows)
                .constant(1, noCrossConnect)
                .constant(6, integer(0))
                .column(7, row -> integer(hasOuterTunnel(row) ? IN_USE_NON_TE : IN_USE_PW_ONLY));
        mib.table(PwMplsStdMib.INBOUND_ENTRY, Rows.<ManagedPseudowire>listed(List.of()))
                .constant(1, noCrossConnect);
        mib.table(PwMplsStdMib.NON_TE_MAPPING_ENTRY, rows.under(PSN_BOUND, 1, 0, 0))
                .column(4, row -> unsigned(row.index()));
        mib.table(PwMplsStdMib.TE_MAPPING_ENTRY, Rows.<ManagedPseudowire>listed(List.of()))
                .column(5, row -> unsigned(row.index()));
    }

    private static void declareEthernet(Mib mib, Rows<ManagedPseudowire> rows) {
        mib.table(PwEnetStdMib.ENET_ENTRY, rows.expand(row -> Rows.listed(List.of(row))))
                .column(
                        2,
                        row -> integer(
                                isTagged(row)
                                        ? requestedVlan(row).orElse(vlan(row).orElse(0))
                                        : WHOLE_PORT))
                .column(3, row -> integer(vlanMode(row)))
                .column(4, row -> integer(vlan(row).orElse(WHOLE_PORT)))
                .column(5, row -> integer(row.status().circuit().isPresent() ? row.ifIndex() + 1 : 0))
                .constant(6, integer(0))
                .constant(7, integer(RowStatus.ACTIVE))
                .constant(8, integer(RowStatus.NON_VOLATILE));
        mib.table(PwEnetStdMib.STATS_ENTRY, rows)
                .column(1, row -> unsigned(row.count(Counter.BAD_VLAN_IN)))
                .column(2, row -> unsigned(row.count(Counter.BAD_LENGTH_IN)));
    }

    /** The MIB knows only of one tag. */
    private static int vlanMode(ManagedPseudowire row) {
        PseudowireConfig config = row.status().config();
        if (config.outerVlan().isPresent()
                && config.circuit().orElseThrow().vlan().isPresent()) {
            return OTHER;
        } else if (vlan(row).isEmpty()) {
            return isTagged(row) ? ADD_VLAN : PORT_BASED;
        } else if (!isTagged(row)) {
            return REMOVE_VLAN;
        }
        return requestedVlan(row).isPresent() && !requestedVlan(row).equals(vlan(row)) ? CHANGE_VLAN : NO_CHANGE;
    }

    private static boolean isLdp(ManagedPseudowire row) {
        return row.status().config().setup() instanceof Setup.Ldp;
    }

    private static Optional<String> lsrIdAt(ManagedObjects objects, InetAddress address) {
        return objects.engine().peers().ldp().all().stream()
                .filter(peer -> peer.transportAddresses().contains(address))
                .map(LdpNeighbours.Neighbour::name)
                .findAny();
    }

    private static Variable ldpId(Optional<String> lsrId) {
        return new OctetString(
                Arrays.copyOf(InetAddress.ofLiteral(lsrId.orElse("0.0.0.0")).getAddress(), 6));
    }

    private static boolean hasOuterTunnel(ManagedPseudowire row) {
        return !(row.status().tunnel().transport() instanceof Transport.MplsEthernet ethernet)
                || !ethernet.outLabels().isEmpty()
                || (isLdp(row) && ethernet.isRouted())
                || (isLdp(row)
                        && ethernet.nextHop()
                                .filter(hop -> !hop.equals(row.status().tunnel().remoteAddress()))
                                .isPresent());
    }

    private static boolean isEthernet(PseudowireConfig config) {
        return config.pwType() == PseudowireConfig.ETHERNET || config.pwType() == PseudowireConfig.ETHERNET_TAGGED;
    }

    private static boolean isTagged(ManagedPseudowire row) {
        return row.status().config().pwType() == PseudowireConfig.ETHERNET_TAGGED;
    }

    private static OptionalInt requestedVlan(ManagedPseudowire row) {
        return row.status()
                .negotiation()
                .terms()
                .map(terms -> terms.requests().vlan())
                .orElse(OptionalInt.empty());
    }

    /** That of the innermost tag that chooses the circuit. */
    private static OptionalInt vlan(ManagedPseudowire row) {
        PseudowireConfig config = row.status().config();
        return config.circuit()
                .map(CircuitConfig::vlan)
                .filter(OptionalInt::isPresent)
                .orElse(config.outerVlan());
    }
}
