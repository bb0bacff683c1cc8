package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.SnmpServer;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.Snmpv2Mib;
import io.vccvd.mibs.VccvdMib;
import java.util.List;

/** Declares every MIB module that the agent serves. */
public final class MibModules {
    private static final List<SystemMib.Module> MODULES = List.of(
            new SystemMib.Module(Snmpv2Mib.MODULE, "SNMPv2-MIB: the system and the SNMP protocol"),
            new SystemMib.Module(Snmpv2Mib.FRAMEWORK_MODULE, "SNMP-FRAMEWORK-MIB: the SNMP engine"),
            new SystemMib.Module(Snmpv2Mib.MPD_MODULE, "SNMP-MPD-MIB: message processing"),
            new SystemMib.Module(PwStdMib.MODULE, "PW-STD-MIB: pseudowires"),
            new SystemMib.Module(BfdStdMib.MODULE, "BFD-STD-MIB: BFD sessions"),
            new SystemMib.Module(VccvdMib.MODULE, "VCCVD-MIB: VCCV"));

    private MibModules() {}

    public static void declare(SnmpServer server, Notifier notifier, ManagedObjects objects) {
        Mib mib = server.mib();
        var _ = new SystemMib(server, notifier, objects, MODULES);
        var _ = new PwMib(mib, objects);
        var _ = new BfdMib(mib, objects);
        VccvMib.declare(mib, objects, notifier);
        objects.events().addListener(new PseudowireTraps(objects, notifier));
    }
}
