package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.access.Source;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.yang.data.Container;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.snmp4j.agent.mo.snmp.RowStatus;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/**
 * SNMP-COMMUNITY-MIB (RFC 3584): the communities without their strings, and the prefixes from which each is accepted. Nobody
 * can write it.
 */
public final class CommunityMib {
    private static final OID COMMUNITY_ENTRY = new OID("1.3.6.1.6.3.18.1.1.1");
    private static final OID ADDRESS_EXTENSION_ENTRY = new OID("1.3.6.1.6.3.18.1.2.1");
    private static final Variable EMPTY = text("");
    private static final Variable READ_ONLY = integer(StorageType.readOnly);
    private static final Variable ACTIVE = integer(RowStatus.active);

    private record Community(String securityName, String tag) {}

    private CommunityMib() {}

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    public static void declare(Mib mib, Supplier<Container> snmp, byte[] engine) {
        mib.table(COMMUNITY_ENTRY, Rows.derived(snmp, CommunityMib::communities))
                // The community string.
                .constant(2, EMPTY)
                .column(3, community -> text(community.securityName()))
                .constant(4, new OctetString(engine))
                .constant(5, EMPTY)
                .column(6, community -> text(community.tag()))
                .constant(7, READ_ONLY)
                .constant(8, ACTIVE);
    }

    /** The columns that this MIB adds to every row of snmpTargetAddrTable. Only a source has a mask. */
    static void augment(Mib mib, Supplier<Container> snmp, Rows<?> addresses) {
        Rows<Source> sources = sources(snmp);
        Rows<Variable> masks = addresses.map((index, _) -> {
            Source source = sources.get(index);
            return Optional.of(source == null ? EMPTY : source.mask());
        });
        mib.table(ADDRESS_EXTENSION_ENTRY, masks)
                .column(1, mask -> mask)
                .constant(2, integer(SnmpServer.MAX_MESSAGE_BYTES));
    }

    /** The communities' sources, under their indexes in snmpTargetAddrTable. */
    static Rows<Source> sources(Supplier<Container> snmp) {
        return Rows.derived(
                snmp,
                present -> Rows.indexed(
                        principals(present).flatMap(community -> Source.of(community, present).stream()),
                        source -> Index.implied(source.name())));
    }

    private static Rows<Community> communities(Container snmp) {
        return Rows.indexed(
                principals(snmp).map(each -> new Community(each.securityName(), Source.tagOf(each, snmp))),
                community -> Index.implied(community.securityName()));
    }

    private static Stream<Principal> principals(Container snmp) {
        return Principal.allIn(snmp).stream().filter(principal -> principal.kind() == Principal.Kind.COMMUNITY);
    }
}
