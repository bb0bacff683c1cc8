package io.vccvd.agent.mib;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.mib.admin.CommunityMib;
import io.vccvd.agent.mib.admin.NotificationMib;
import io.vccvd.agent.mib.admin.TargetMib;
import io.vccvd.agent.mib.admin.UsmMib;
import io.vccvd.agent.mib.admin.VacmMib;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.store.Participant;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.IfMib;
import io.vccvd.mibs.NotificationLogMib;
import io.vccvd.mibs.PwEnetStdMib;
import io.vccvd.mibs.PwMplsStdMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.Snmpv2Mib;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.function.Supplier;

/** Every MIB module that the agent serves. Most tables read the managed objects; a few keep rows, and must hear of changes. */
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
                    VccvdMib.CAPABILITIES, "VCCVD-CAPABILITIES-MIB: where this agent departs from the standard MIBs"),
            new SystemMib.Module(Snmpv2Mib.TARGET_MODULE, "SNMP-TARGET-MIB: where notifications go"),
            new SystemMib.Module(Snmpv2Mib.NOTIFICATION_MODULE, "SNMP-NOTIFICATION-MIB: which notifications go there"),
            new SystemMib.Module(Snmpv2Mib.USM_MODULE, "SNMP-USER-BASED-SM-MIB: the users of SNMPv3"),
            new SystemMib.Module(Snmpv2Mib.VACM_MODULE, "SNMP-VIEW-BASED-ACM-MIB: access rights"),
            new SystemMib.Module(Snmpv2Mib.COMMUNITY_MODULE, "SNMP-COMMUNITY-MIB: communities and their sources"));

    private final ManagedObjects objects;
    private final Notifier notifier;
    private final SecondIndexes indexes;
    private final TunnelMib tunnels = new TunnelMib();
    private final LspMib lsps = new LspMib();
    private final TraceMib traces;
    private final PingMib pings;
    private final SignallingMib signalling;
    private final NotificationLog log;

    public MibModules(ManagedObjects objects, Notifier notifier) {
        this.objects = objects;
        this.notifier = notifier;
        indexes = new SecondIndexes(objects.pseudowires());
        traces = new TraceMib(objects.lsps(), objects.pseudowires(), objects.oam());
        pings = new PingMib(objects, notifier);
        signalling = new SignallingMib(objects);
        log = new NotificationLog(objects);
    }

    public void declare(SnmpServer server) {
        Mib mib = server.mib();
        new SystemMib(objects.datastore()).declare(server, objects.uptime(), MODULES);
        AlarmMib.declare(mib, objects.alarms());
        ShelfMib.declare(mib, objects);
        CommitMib.declare(mib, objects.datastore().log());
        // Tunnels are first, so that one PDU can create a tunnel and a pseudowire on it.
        tunnels.declare(mib, objects);
        RowEditor pseudowires = PwMib.editor(objects);
        new PwMib(objects.uptime(), pseudowires).declare(mib, objects, indexes);
        PwPerformanceMib.declare(mib, objects);
        AvailabilityMib.declare(mib, objects);
        MeasurementMib.declare(mib, objects.meters());
        PwServiceMibs.declare(mib, objects);
        PwConfigMib.declare(mib, objects, pseudowires);
        FlowMib.declare(mib, objects, pseudowires);
        lsps.declare(mib, objects);
        RedundancyMib.declare(mib, objects);
        new BfdMib(objects, pseudowires).declare(mib, objects, indexes, lsps.discriminatorMap());
        traces.declare(mib, objects.uptime());
        VccvMib.declare(mib, objects, notifier);
        SbfdMib.declare(mib, objects.pseudowires());
        SwitchMib.declare(mib, objects);
        OffenderMib.declare(mib, objects);
        signalling.declare(mib);
        pings.declare(mib);
        new InterfacesMib(objects.interfaces(), pseudowires).declare(mib, objects.uptime());
        log.declare(server);
        Supplier<Container> snmp = () -> objects.datastore().running().system().child("snmp");
        TargetMib.declare(mib, snmp, objects.clock());
        NotificationMib.declare(mib, snmp, objects.clock());
        UsmMib.declare(mib, snmp, server.identity());
        VacmMib.declare(mib, snmp);
        CommunityMib.declare(mib, snmp, server.identity().bytes());
    }

    /** The tables that must have followed a commit before it is acknowledged. */
    public List<Participant> participants() {
        return List.of(Participant.observer(tunnels::committed), Participant.observer(_ -> log.trim()));
    }

    /** The tables that have rows for pseudowires under another index, or that go with their pseudowire. */
    public List<Pseudowires.Listener> pseudowireListeners() {
        return List.of(indexes, pings);
    }

    /** The tables whose rows follow from what happens in the engine. */
    public List<EventRoute.Listener> eventListeners() {
        return List.of(indexes, lsps, traces);
    }

    public SignallingMib signalling() {
        return signalling;
    }

    public NotificationLog log() {
        return log;
    }
}
