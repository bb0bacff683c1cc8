package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.ManagedSwitch;
import io.vccvd.agent.managed.state.SwitchState;
import io.vccvd.agent.managed.state.Switches;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.Optional;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** vccvdSegmentTable and vccvdSwitchingPointTable. */
final class SwitchMib {
    private record Segment(ManagedSwitch owner, ManagedPseudowire self) {}

    private SwitchMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Switches switches = objects.switches();
        Rows<Segment> segments = Rows.numbered(switches.bySegment())
                .map((index, one) ->
                        Optional.of(new Segment(one, one.a().index() == index.getUnsigned(0) ? one.a() : one.z())));
        mib.table(VccvdMib.SEGMENT_ENTRY, segments)
                .column(1, row -> text(row.owner().name()))
                .column(2, row -> integer(row.self().equals(row.owner().a()) ? 1 : 2))
                .column(3, row -> unsigned(row.owner().otherThan(row.self()).index()))
                .column(4, row -> truth(row.owner().isUp()))
                .column(5, row -> truth(row.owner().carriesOam()))
                .column(6, row -> truth(switches.isLooping(row.owner())))
                .column(7, row -> counter64(row.self().count(Discard.TTL_EXPIRED)));
        mib.table(
                        VccvdMib.SWITCHING_POINT_ENTRY,
                        Rows.numbered(objects.pseudowires().byIndex())
                                .expand(pseudowire -> Rows.listed(SwitchState.pathOf(pseudowire.status()))))
                .column(2, point -> addressType(point.local()))
                .column(3, point -> address(point.local()))
                .column(4, point -> addressType(point.remote()))
                .column(5, point -> address(point.remote()))
                .column(6, point -> unsigned(point.pwId().orElse(0)))
                .column(7, point -> text(point.description()));
    }

    private static Variable addressType(Optional<InetAddress> address) {
        return address.map(Smi::addressType).orElseGet(() -> integer(0));
    }

    private static Variable address(Optional<InetAddress> address) {
        return address.map(Smi::address).orElseGet(OctetString::new);
    }
}
