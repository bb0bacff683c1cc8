package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.integer;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;

import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.managed.state.Version;
import io.vccvd.agent.mib.admin.SpinLock;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.Syntax;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.store.Datastore;
import io.vccvd.mibs.Snmpv2Mib;
import io.vccvd.mibs.VccvdMib;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/** SNMPv2-MIB, and the objects of the SNMP engine. */
public final class SystemMib {
    /** The datalink layer, where a pseudowire lives. */
    private static final int SERVICES = 2;

    public static final String SWITCH = "snmp/notifications/authentication-failure";

    /** A row of sysORTable, from which a manager learns which MIB modules to ask for. */
    record Module(OID id, String description) {}

    private final Datastore datastore;
    private final String hostName = hostName();

    SystemMib(Datastore datastore) {
        this.datastore = datastore;
    }

    void declare(SnmpServer server, Uptime uptime, List<Module> modules) {
        Mib mib = server.mib();
        mib.scalars(Snmpv2Mib.SYSTEM, () -> datastore.running().system())
                .constant(1, text("vccvd " + Version.NUMBER + ", a pseudowire edge with VCCV, on Linux"))
                .constant(2, VccvdMib.AGENT)
                .column(3, _ -> ticks(uptime.ticks()))
                .writable(
                        4,
                        system -> text(system.optional("contact").orElse("")),
                        SetRequest.leaf("system/contact", Syntax.TEXT))
                .writable(
                        5,
                        system -> text(system.optional("hostname").orElse(hostName)),
                        SetRequest.leaf("system/hostname", Syntax.TEXT))
                .writable(
                        6,
                        system -> text(system.optional("location").orElse("")),
                        SetRequest.leaf("system/location", Syntax.TEXT))
                .constant(7, integer(SERVICES))
                .constant(8, ticks(0));
        mib.table(Snmpv2Mib.SYS_OR_ENTRY, Rows.listed(modules))
                .column(2, Module::id)
                .column(3, module -> text(module.description()))
                .constant(4, ticks(0));
        mib.scalars(Snmpv2Mib.SNMP, () -> datastore.running().system())
                .writable(30, system -> truth(system.flag(SWITCH)), SetRequest.leaf("system/" + SWITCH, Syntax.TRUTH));
        SpinLock.declare(mib, Snmpv2Mib.SNMP_SET, 1);
        mib.scalars(Snmpv2Mib.ENGINE, server::identity)
                .column(1, identity -> new OctetString(identity.bytes()))
                .column(2, identity -> integer(identity.boots()))
                .column(3, _ -> integer(server.engineTime()))
                .constant(4, integer(SnmpServer.MAX_MESSAGE_BYTES));
        counters(server, Snmpv2Mib.SNMP, 1, 3, 4, 5, 6, 31, 32);
        counters(server, Snmpv2Mib.MPD_STATS, 1, 2, 3);
        counters(server, Snmpv2Mib.TARGET_OBJECTS, 4, 5);
        counters(server, Snmpv2Mib.USM_STATS, 1, 2, 3, 4, 5, 6);
    }

    private static void counters(SnmpServer server, OID group, int... numbers) {
        for (int number : numbers) {
            OID instance = below(group, number, 0);
            server.mib().scalars(group, () -> server.counter(instance)).column(number, Smi::counter32);
        }
    }

    /** From the kernel, since asking the resolver may take seconds. */
    private static String hostName() {
        try {
            return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
        } catch (IOException _) {
            return "";
        }
    }
}
