package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.counter64;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.history.Tally;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.mibs.VccvdMib;
import java.util.List;
import java.util.Optional;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** vccvdRedundancyTable and vccvdMemberTable. */
public final class RedundancyMib {
    private static final int NAME = 2;
    private static final int SWITCHOVERS = 9;
    private static final int LAST_FROM = 10;
    private static final int LAST_TO = 11;
    private static final int LAST_CAUSE = 12;

    /** The columns of vccvdSwitchover, in its order. */
    private static final List<Integer> NOTIFIED = List.of(NAME, LAST_FROM, LAST_TO, LAST_CAUSE, SWITCHOVERS);

    private RedundancyMib() {}

    static void declare(Mib mib, ManagedObjects objects) {
        Uptime uptime = objects.uptime();
        Rows<ManagedGroup> groups = Rows.numbered(objects.groups().byIndex());
        Mib.Table<ManagedGroup> table = mib.table(VccvdMib.REDUNDANCY_ENTRY, groups)
                .column(3, row -> integer(row.status().config().mode().ordinal() + 1))
                .column(
                        4,
                        row -> integer(row.status()
                                .config()
                                .revertDelay()
                                .map(delay -> (int) delay.toSeconds())
                                .orElse(-1)))
                .column(5, row -> integer(row.status().condition().ordinal() + 1))
                .column(6, row -> ticks(uptime.ticksAt(row.status().conditionSince())))
                .column(
                        7,
                        row -> unsigned(row.active(row.status())
                                .map(ManagedPseudowire::index)
                                .orElse(0L)))
                .column(8, row -> text(row.status().active().orElse("")))
                .column(
                        13,
                        row -> ticks(row.status()
                                .lastSwitchover()
                                .map(move -> uptime.ticksAt(move.at()))
                                .orElse(0L)))
                .column(
                        14,
                        row -> unsigned(objects.history()
                                .lastDayOf(row)
                                .map(day -> Math.ceilDiv(day.down(), 1000))
                                .orElse(0L)))
                .column(
                        15,
                        row -> unsigned(objects.history()
                                .lastDayOf(row)
                                .map(Tally::outages)
                                .orElse(0L)));
        NOTIFIED.forEach(column -> table.column(column, row -> valueOf(row.status(), column)));
        mib.table(VccvdMib.MEMBER_ENTRY, groups.expand(RedundancyMib::members))
                .column(1, row -> unsigned(row.precedence()))
                .column(2, row -> integer(row.role().ordinal() + 1))
                .column(3, row -> truth(row.status().standby()))
                .column(4, row -> truth(row.status().remoteStandby()))
                .column(5, row -> truth(row.status().hasStatusChannel()));
    }

    /** The bindings of vccvdSwitchover. */
    public static List<VariableBinding> aboutSwitchover(long index, GroupStatus status) {
        return NOTIFIED.stream()
                .map(column ->
                        new VariableBinding(below(VccvdMib.REDUNDANCY_ENTRY, column, index), valueOf(status, column)))
                .toList();
    }

    private static Variable valueOf(GroupStatus status, int column) {
        Optional<GroupStatus.Switchover> last = status.lastSwitchover();
        return switch (column) {
            case NAME -> text(status.config().name());
            case LAST_FROM -> text(last.flatMap(GroupStatus.Switchover::from).orElse(""));
            case LAST_TO -> text(last.flatMap(GroupStatus.Switchover::to).orElse(""));
            case LAST_CAUSE ->
                integer(last.map(move -> move.cause().ordinal() + 1).orElse(0));
            default -> counter64(status.switchovers());
        };
    }

    private static Rows<ManagedGroup.Member> members(ManagedGroup group) {
        return Rows.indexed(
                group.members(group.status()).stream(),
                member -> below(new OID(), member.pseudowire().index()));
    }
}
