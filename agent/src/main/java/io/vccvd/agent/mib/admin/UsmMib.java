package io.vccvd.agent.mib.admin;

import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;

import io.vccvd.agent.snmp.Index;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.agent.snmp.usm.UsmKey;
import io.vccvd.mibs.SnmpUsmMib;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataPath;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.snmp4j.PDU;
import org.snmp4j.agent.mo.snmp.RowStatus;
import org.snmp4j.agent.mo.snmp.StorageType;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;

/** The users of SNMP-USER-BASED-SM-MIB (RFC 3414). Each can change its own keys, and nothing of another's. */
public final class UsmMib {
    private static final Logger LOG = LogManager.getLogger(UsmMib.class);
    private static final String USERS = "system/snmp/user";
    private static final int LONGEST_PUBLIC = 32;

    private final Rows<Container> users;

    private UsmMib(EngineIdentity identity, Supplier<Container> snmp) {
        users = Rows.derived(
                snmp,
                present -> Rows.indexed(
                        present.list("user").stream(),
                        user -> Index.join(Index.string(identity.bytes()), Index.string(user.text("name")))));
    }

    /** {@code snmp} gives {@code /system/snmp} of the running configuration. */
    public static void declare(Mib mib, Supplier<Container> snmp, EngineIdentity identity) {
        UsmMib usm = new UsmMib(identity, snmp);
        SpinLock.declare(mib, SnmpUsmMib.USER, 1);
        // snmpusm sets the "own" columns, but the others if it is given a user's name, even the requester's.
        mib.table(SnmpUsmMib.USER_ENTRY, usm.users)
                .column(3, user -> text(user.text("name")))
                .constant(4, SnmpConstants.zeroDotZero)
                .column(5, user -> Security.authenticationOf(user).getID())
                .writable(6, _ -> text(""), usm.keyChange(false))
                .writable(7, _ -> text(""), usm.keyChange(false))
                .column(8, user -> Security.privacyOf(user).getID())
                .writable(9, _ -> text(""), usm.keyChange(true))
                .writable(10, _ -> text(""), usm.keyChange(true))
                .writable(11, UsmMib::publicValue, usm::setPublicValue)
                .constant(12, integer(StorageType.permanent))
                .column(13, user -> integer(identity.hasKeysOf(user) ? RowStatus.active : RowStatus.notReady));
    }

    private Mib.Setter keyChange(boolean privacy) {
        String leaf = privacy ? "priv-password" : "auth-password";
        return (request, index, value) -> {
            byte[] change = Syntax.octets(value, 0, Integer.MAX_VALUE);
            Container user = ownEntry(request, index);
            UsmKey key = UsmKey.parse(user.text(leaf)).orElseThrow();
            Optional<String> cipher = Optional.of(user.text("priv-protocol")).filter(_ -> privacy);
            if (change.length != 2 * key.length(cipher)) {
                throw new SnmpError(PDU.wrongLength);
            }
            refuseIfInforming(request);
            String changed = key.changedBy(change, Security.authenticationOf(user), cipher)
                    .toStored();
            store(request, user.toBuilder().set(leaf, changed).build());
        };
    }

    /** An inform is secured with a key for its receiver's engine, which cannot be made from a changed key. */
    private static void refuseIfInforming(SetRequest request) {
        String name = request.principal().name();
        if (TargetEntries.of(request.running().system().child("snmp"))
                .informingUsers()
                .contains(name)) {
            LOG.info(
                    "refused to change a key of the SNMPv3 user {}: an inform target names it; set its pass phrases in the configuration",
                    DataError.quote(name));
            throw new SnmpError(PDU.inconsistentValue);
        }
    }

    private static Variable publicValue(Container user) {
        return new OctetString(
                HexFormat.of().parseHex(user.optional("public-value").orElse("")));
    }

    private void setPublicValue(SetRequest request, OID index, Variable value) {
        String octets = HexFormat.of().formatHex(Syntax.octets(value, 0, LONGEST_PUBLIC));
        store(
                request,
                ownEntry(request, index).toBuilder()
                        .set("public-value", Optional.of(octets).filter(_ -> !octets.isEmpty()))
                        .build());
    }

    /** The requester's entry as the SET has left it so far, if the index is of that row. */
    private Container ownEntry(SetRequest request, OID index) {
        Container user = users.get(index);
        if (user == null) {
            throw new SnmpError(PDU.noCreation);
        }
        Principal requester = request.principal();
        if (requester.kind() != Principal.Kind.USER || !requester.name().equals(user.text("name"))) {
            throw new SnmpError(PDU.noAccess);
        }
        return request.draft().list(USERS).get(user.key()).orElseThrow();
    }

    private static void store(SetRequest request, Container user) {
        request.edit(
                DataPath.entry(user.schema(), user.text("name")),
                request.binding(),
                root -> root.list(USERS, all -> all.with(user)));
    }
}
