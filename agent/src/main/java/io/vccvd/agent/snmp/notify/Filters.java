package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.snmp4j.agent.mo.snmp.RowStatus;
import org.snmp4j.agent.mo.snmp.SnmpNotificationMIB;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/**
 * The library's notification tables, with the filters of RFC 3413 §6. The library judges a notification's name. The
 * bindings are judged here, since version 3.10.1 overlooks the first subtree that matches each of them.
 */
final class Filters extends SnmpNotificationMIB {
    private static final VariableBinding[] NO_BINDINGS = {};

    /** By the index of the parameters. Of the subtrees that hold an instance, the first decides. */
    private final Map<OID, List<Subtree>> subtrees = new HashMap<>();

    /** Filters what is sent with an entry of {@code parameters}. */
    void add(Container parameters, Container filter) {
        OID index = Index.implied(Index.shortName(parameters.text("name")));
        getNotifyFilterProfileTable().addNewRow(index, activeRow(Routing.nameOf(filter)));
        List<Subtree> enabled = Subtree.allIn(filter);
        for (Subtree subtree : enabled) {
            int type = subtree.included() ? SnmpNotifyFilterTypeEnum.included : SnmpNotifyFilterTypeEnum.excluded;
            getNotifyFilterTable()
                    .addNewRow(
                            TargetEntries.indexOf(filter, subtree.root()),
                            activeRow(subtree.mask(), new Integer32(type)));
        }
        subtrees.put(
                index,
                enabled.stream()
                        .sorted(Comparator.comparing(
                                        Subtree::root,
                                        Comparator.comparingInt(OID::size).thenComparing(Comparator.naturalOrder()))
                                .reversed())
                        .toList());
    }

    private static Variable[] activeRow(Variable... first) {
        Variable[] values = new Variable[first.length + 2];
        System.arraycopy(first, 0, values, 0, first.length);
        values[first.length] = new Integer32(StorageType.readOnly);
        values[first.length + 1] = new Integer32(RowStatus.active);
        return values;
    }

    @Override
    public boolean passesFilter(OID parameters, OID type, VariableBinding[] bindings) {
        List<Subtree> filter = subtrees.getOrDefault(parameters, List.of());
        for (VariableBinding binding : bindings) {
            if (isExcluded(binding.getOid(), filter)) {
                return false;
            }
        }
        return super.passesFilter(parameters, type, NO_BINDINGS);
    }

    private static boolean isExcluded(OID instance, List<Subtree> filter) {
        for (Subtree subtree : filter) {
            if (subtree.holds(instance)) {
                return !subtree.included();
            }
        }
        return false;
    }
}
