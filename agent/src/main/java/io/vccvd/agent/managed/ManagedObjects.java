package io.vccvd.agent.managed;

import io.vccvd.agent.history.History;
import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.action.OnDemandOam;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.state.EngineState;
import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedInterfaces;
import io.vccvd.agent.managed.state.OperationalDatastore;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Switches;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.time.Clock;

/** Everything that the management protocols serve. */
public record ManagedObjects(
        Datastore datastore,
        Uptime uptime,
        EngineState engine,
        Pseudowires pseudowires,
        Switches switches,
        Lsps lsps,
        Meters meters,
        Groups groups,
        ManagedInterfaces interfaces,
        OperationalDatastore operational,
        EventRoute events,
        EventStream stream,
        Alarms alarms,
        Silences silences,
        History history,
        OnDemandOam oam,
        Actions actions) {

    public Clock clock() {
        return uptime.clock();
    }
}
