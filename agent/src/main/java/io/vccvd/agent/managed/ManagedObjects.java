package io.vccvd.agent.managed;

import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.engine.Engine;
import java.util.concurrent.ScheduledExecutorService;

/** Everything that the management protocols serve. */
public record ManagedObjects(
        Datastore datastore,
        Uptime uptime,
        Pseudowires pseudowires,
        ManagedInterfaces interfaces,
        Alarms alarms,
        EventPump events,
        EventLog log,
        Operational operational,
        Actions actions) {

    /** Makes the objects, and joins them to the datastore and the engine. */
    public static ManagedObjects assemble(
            Datastore datastore,
            Engine engine,
            EventPump events,
            EventLog log,
            Uptime uptime,
            ScheduledExecutorService timers) {
        Pseudowires pseudowires = new Pseudowires(engine);
        datastore.enlist(pseudowires);
        events.start(pseudowires);
        Alarms alarms = new Alarms(log);

        Operational operational = new Operational();
        PseudowireState state = new PseudowireState(pseudowires, uptime);
        operational.add("pseudowires", state::addPseudowires);
        operational.add(
                "tunnels",
                tunnels -> state.addTunnels(tunnels, datastore.running().indexes()));
        ManagedInterfaces interfaces = new ManagedInterfaces(pseudowires, uptime);
        operational.add("interfaces", interfaces::addState);
        operational.add("interfaces-state", interfaces::addState);
        PerformanceHistory.schedule(pseudowires, timers);
        operational.add("peers", new PeerState(pseudowires.peers(), events, log, uptime)::addState);
        operational.add("engine", state::addEngine);
        operational.add("alarms", alarms::addState);

        Actions actions = new Actions();
        actions.add(pseudowires, "clear-counters", ManagedPseudowire::clearCounters);
        actions.add(pseudowires, "reset", pseudowires::reset);
        actions.add(Pseudowires.LIST, "ping", new PingAction(pseudowires));
        return new ManagedObjects(
                datastore, uptime, pseudowires, interfaces, alarms, events, log, operational, actions);
    }
}
