package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.access.Policy;
import io.vccvd.yang.data.Container;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.snmp4j.agent.mo.snmp.RowStatus;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.agent.mo.snmp.VacmMIB;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/**
 * SNMP-VIEW-BASED-ACM-MIB (RFC 3415): who may reach what. Nobody can write it, so that no credential has power over
 * another.
 */
public final class VacmMib {
    private static final OID VIEWS = new OID("1.3.6.1.6.3.16.1.5");
    private static final OID CONTEXT_ENTRY = new OID("1.3.6.1.6.3.16.1.1.1");
    private static final OID GROUP_ENTRY = new OID("1.3.6.1.6.3.16.1.2.1");
    private static final OID ACCESS_ENTRY = new OID("1.3.6.1.6.3.16.1.4.1");
    private static final OID SUBTREE_ENTRY = new OID("1.3.6.1.6.3.16.1.5.2.1");
    private static final Variable EMPTY = text("");
    private static final Variable READ_ONLY = integer(StorageType.readOnly);
    private static final Variable ACTIVE = integer(RowStatus.active);

    private record Subtree(String view, OID root, boolean included) {}

    private VacmMib() {}

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    public static void declare(Mib mib, Supplier<Container> snmp) {
        mib.table(CONTEXT_ENTRY, Rows.indexed(Stream.of(""), Index::string)).constant(1, EMPTY);
        mib.table(GROUP_ENTRY, grants(snmp, VacmMib::memberIndex))
                .column(3, grant -> text(grant.principal().securityName()))
                .constant(4, READ_ONLY)
                .constant(5, ACTIVE);
        mib.table(ACCESS_ENTRY, grants(snmp, VacmMib::accessIndex))
                .constant(4, integer(VacmMIB.vacmExactMatch))
                .column(5, grant -> text(grant.view().name()))
                .column(6, grant -> text(grant.writeViewName()))
                .column(7, grant -> text(grant.view().name()))
                .constant(8, READ_ONLY)
                .constant(9, ACTIVE);
        mib.scalars(VIEWS, () -> 0).constant(1, integer(0));
        mib.table(SUBTREE_ENTRY, Rows.derived(snmp, VacmMib::subtrees))
                .constant(3, EMPTY)
                .column(4, row -> integer(row.included() ? VacmMIB.vacmViewIncluded : VacmMIB.vacmViewExcluded))
                .constant(5, READ_ONLY)
                .constant(6, ACTIVE);
    }

    private static Rows<Policy.Grant> grants(Supplier<Container> snmp, Function<Policy.Grant, OID> index) {
        return Rows.derived(snmp, present -> Rows.indexed(Policy.of(present).grants().stream(), index));
    }

    private static OID memberIndex(Policy.Grant grant) {
        return Index.join(
                below(new OID(), grant.securityModel()),
                Index.string(grant.principal().securityName()));
    }

    /** The group, the context, the model and the level. */
    private static OID accessIndex(Policy.Grant grant) {
        return below(
                Index.join(Index.string(grant.principal().securityName()), Index.string("")),
                grant.securityModel(),
                grant.principal().securityLevel());
    }

    private static Rows<Subtree> subtrees(Container snmp) {
        return Rows.indexed(
                Policy.of(snmp).views().stream()
                        .flatMap(view -> view.subtrees().entrySet().stream()
                                .map(each -> new Subtree(view.name(), each.getKey(), each.getValue()))),
                row -> Index.join(Index.string(row.view()), row.root().toSubIndex(false)));
    }
}
