package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.SnmpServer;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.IfMib;
import io.vccvd.mibs.NotificationLogMib;
import io.vccvd.mibs.PwEnetStdMib;
import io.vccvd.mibs.PwMplsStdMib;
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
            new SystemMib.Module(IfMib.MODULE, "IF-MIB: pseudowires and their circuits as interfaces"),
            new SystemMib.Module(NotificationLogMib.MODULE, "NOTIFICATION-LOG-MIB: the latest notifications"),
            new SystemMib.Module(PwMplsStdMib.MODULE, "PW-MPLS-STD-MIB: pseudowires over MPLS"),
            new SystemMib.Module(PwEnetStdMib.MODULE, "PW-ENET-STD-MIB: Ethernet pseudowires"),
            new SystemMib.Module(BfdStdMib.MODULE, "BFD-STD-MIB: BFD sessions"),
            new SystemMib.Module(VccvdMib.MODULE, "VCCVD-MIB: VCCV"),
            new SystemMib.Module(
                    VccvdMib.CAPABILITIES, "VCCVD-CAPABILITIES-MIB: where this agent departs from the standard MIBs"));

    private MibModules() {}

    public static void declare(SnmpServer server, Notifier notifier, ManagedObjects objects) {
        Mib mib = server.mib();
        var _ = new SystemMib(server, notifier, objects, MODULES);
        Review review = new Review(objects, notifier.told());
        notifier.onStart(review::start);
        // The lanes that are made last are served first.
        var _ = new AlarmMib(mib, objects, notifier, review);
        PseudowireTraps traps = new PseudowireTraps(objects, notifier, review);
        objects.events().addUrgentListener(traps);
        // Tunnels are first, so that one PDU can create a tunnel and a pseudowire on it.
        var _ = new TunnelMib(mib, objects);
        RowEditor pseudowires = PwMib.editor(objects);
        var _ = new PwMib(mib, objects, pseudowires);
        PwPerformanceMib.declare(mib, objects);
        PwServiceMibs.declare(mib, objects);
        PwConfigMib.declare(mib, objects, pseudowires);
        var _ = new BfdMib(
                mib, objects, pseudowires, new LspMib(mib, objects, notifier, traps, review).discriminatorMap());
        var _ = new TraceMib(mib, objects, notifier);
        VccvMib.declare(mib, objects, notifier);
        var _ = new SignallingMib(mib, objects, notifier, review);
        var _ = new PingMib(mib, objects, notifier);
        var _ = new InterfacesMib(mib, objects, pseudowires);
        objects.events().addListener(new LinkTraps(notifier, review));
        var _ = new NotificationLog(server, objects, notifier);
    }
}
