package io.vccvd.agent.managed;

import io.vccvd.agent.store.Datastore;
import io.vccvd.dataplane.engine.Engine;

/** Everything that the management protocols serve. */
public record ManagedObjects(
        Datastore datastore,
        Uptime uptime,
        Pseudowires pseudowires,
        Alarms alarms,
        EventPump events,
        EventLog log,
        Operational operational,
        Actions actions) {

    /** Makes the objects, and joins them to the datastore and the engine. */
    public static ManagedObjects assemble(
            Datastore datastore, Engine engine, EventPump events, EventLog log, Uptime uptime) {
        Pseudowires pseudowires = new Pseudowires(engine);
        datastore.enlist(pseudowires);
        events.start(pseudowires);
        Alarms alarms = new Alarms(log);

        Operational operational = new Operational();
        PseudowireState state = new PseudowireState(pseudowires, uptime);
        operational.add("pseudowires", state::addPseudowires);
        operational.add("engine", state::addEngine);
        operational.add("alarms", alarms::addState);

        Actions actions = new Actions();
        actions.add(pseudowires, "clear-counters", ManagedPseudowire::clearCounters);
        actions.add(pseudowires, "reset", pseudowires::reset);
        return new ManagedObjects(datastore, uptime, pseudowires, alarms, events, log, operational, actions);
    }
}
