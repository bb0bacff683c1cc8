package io.vccvd.agent.managed;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Participant;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.engine.Engine;

/** Everything that the management protocols serve. */
public record ManagedObjects(
        Datastore datastore,
        Uptime uptime,
        EngineState engine,
        Pseudowires pseudowires,
        Lsps lsps,
        ManagedInterfaces interfaces,
        Alarms alarms,
        EventPump events,
        EventLog log,
        Operational operational,
        Actions actions) {

    public Clock clock() {
        return uptime.clock();
    }

    /** Makes the objects, and joins them to the datastore and the engine. */
    public static ManagedObjects assemble(
            Datastore datastore, Engine engine, EventPump events, EventLog log, Uptime uptime) {
        Pseudowires pseudowires = new Pseudowires(engine);
        Lsps lsps = new Lsps(engine, events);
        datastore.enlist(new EngineUpdate(engine, pseudowires, lsps));
        events.start(pseudowires);
        Alarms alarms = new Alarms(log, uptime.clock());

        Operational operational = new Operational();
        PseudowireState state = new PseudowireState(pseudowires, uptime);
        operational.add("pseudowires", state::addPseudowires);
        operational.add("tunnels", new TunnelState(engine, datastore, pseudowires)::addTunnels);
        new HostAlarms(engine, datastore, alarms).start(uptime.clock());
        ManagedInterfaces interfaces = new ManagedInterfaces(pseudowires, uptime);
        operational.add("interfaces", interfaces::addState);
        operational.add("interfaces-state", interfaces::addState);
        PerformanceHistory.schedule(pseudowires, uptime.clock());
        operational.add("peers", new PeerState(pseudowires.peers(), events, log, uptime)::addState);
        EngineState engineState = new EngineState(engine, uptime);
        operational.add("engine", engineState::addState);
        operational.add("alarms", alarms::addState);
        events.addListener(new PseudowireAlarms(alarms, uptime.clock(), pseudowires, events));
        Warnings warnings = new Warnings(pseudowires, uptime.clock().onThread("warnings"));
        datastore.enlist(Participant.observer(warnings::committed));
        operational.add("warnings", warnings::addState);

        Actions actions = new Actions();
        actions.add(pseudowires, "clear-counters", ManagedPseudowire::clearCounters);
        actions.add(pseudowires, "reset", pseudowires::reset);
        actions.add(Pseudowires.LIST, "ping", new PingAction(pseudowires));
        actions.add(Pseudowires.LIST, "capture", new CaptureAction(engine, pseudowires));
        actions.add("engine", "clear-counters", (_, _, _, _) -> {
            engineState.totals().clear();
            pseudowires.byIndex().values().forEach(ManagedPseudowire::clearCounters);
            lsps.byIndex().values().forEach(lsp -> lsp.counters().clear());
        });
        LspState lspState = new LspState(lsps, uptime);
        operational.add("mpls-tp", lspState::addLsps);
        lsps.addListener(new LspEvents(log, alarms, lspState, uptime.clock()));
        LspActions.register(actions, lsps, lspState);
        return new ManagedObjects(
                datastore,
                uptime,
                engineState,
                pseudowires,
                lsps,
                interfaces,
                alarms,
                events,
                log,
                operational,
                actions);
    }
}
