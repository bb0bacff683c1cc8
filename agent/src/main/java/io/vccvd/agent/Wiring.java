package io.vccvd.agent;

import io.vccvd.agent.history.GroupRecorder;
import io.vccvd.agent.history.History;
import io.vccvd.agent.history.HistoryActions;
import io.vccvd.agent.history.Recorder;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.action.Actions;
import io.vccvd.agent.managed.action.CaptureAction;
import io.vccvd.agent.managed.action.ClearCounters;
import io.vccvd.agent.managed.action.LspActions;
import io.vccvd.agent.managed.action.MeasureAction;
import io.vccvd.agent.managed.action.OnDemandOam;
import io.vccvd.agent.managed.action.PingAction;
import io.vccvd.agent.managed.action.SwitchoverAction;
import io.vccvd.agent.managed.action.TraceAction;
import io.vccvd.agent.managed.action.VerifyAction;
import io.vccvd.agent.managed.action.VlanTraffic;
import io.vccvd.agent.managed.config.ConfigWarnings;
import io.vccvd.agent.managed.config.EngineUpdate;
import io.vccvd.agent.managed.config.TraceSchedules;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.BaseNotifications;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.event.FlapDamping;
import io.vccvd.agent.managed.event.GroupAlarms;
import io.vccvd.agent.managed.event.GroupEvents;
import io.vccvd.agent.managed.event.GroupSources;
import io.vccvd.agent.managed.event.HostAlarms;
import io.vccvd.agent.managed.event.LdpAlarms;
import io.vccvd.agent.managed.event.LspEvents;
import io.vccvd.agent.managed.event.MeasurementAlarms;
import io.vccvd.agent.managed.event.PeerEvents;
import io.vccvd.agent.managed.event.PseudowireAlarms;
import io.vccvd.agent.managed.event.PseudowireEvents;
import io.vccvd.agent.managed.event.PseudowireTraceEvents;
import io.vccvd.agent.managed.event.ShelfEvents;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.event.SwitchAlarms;
import io.vccvd.agent.managed.measure.MeasurementState;
import io.vccvd.agent.managed.measure.Meters;
import io.vccvd.agent.managed.shelf.ShelfActions;
import io.vccvd.agent.managed.shelf.ShelfState;
import io.vccvd.agent.managed.shelf.Shelves;
import io.vccvd.agent.managed.state.EngineState;
import io.vccvd.agent.managed.state.GroupState;
import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.LspState;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedInterfaces;
import io.vccvd.agent.managed.state.OperationalDatastore;
import io.vccvd.agent.managed.state.PeerState;
import io.vccvd.agent.managed.state.PerformanceHistory;
import io.vccvd.agent.managed.state.PseudowireState;
import io.vccvd.agent.managed.state.PseudowireTraceState;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.SwitchState;
import io.vccvd.agent.managed.state.Switches;
import io.vccvd.agent.managed.state.TunnelState;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.metrics.MetricsServer;
import io.vccvd.agent.mib.MibModules;
import io.vccvd.agent.mib.trap.AlarmTraps;
import io.vccvd.agent.mib.trap.AuthenticationTraps;
import io.vccvd.agent.mib.trap.GroupTraps;
import io.vccvd.agent.mib.trap.LinkTraps;
import io.vccvd.agent.mib.trap.LspTraps;
import io.vccvd.agent.mib.trap.PeerTraps;
import io.vccvd.agent.mib.trap.PseudowireTraps;
import io.vccvd.agent.mib.trap.Review;
import io.vccvd.agent.mib.trap.SessionTraps;
import io.vccvd.agent.mib.trap.TraceTraps;
import io.vccvd.agent.netconf.NetconfServer;
import io.vccvd.agent.netconf.SshEndpoint;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.GroupRules;
import io.vccvd.agent.store.Participant;
import io.vccvd.dataplane.engine.Engine;
import java.util.List;

/**
 * Who hears whom. No part of the agent subscribes itself to anything: every listener, every participant in a commit, every
 * source of state and every action is joined here, and is called in the order in which it stands here.
 */
public final class Wiring {
    private Wiring() {}

    /** It comes before the engine, so that the heap has grown by the time that a large commit is applied. */
    static void heap(Datastore datastore, SoftHeapLimit limit) {
        datastore.enlist(Participant.observer(_ -> limit.follow(datastore.heapEstimate())));
    }

    /** Makes the managed objects, and joins them to the datastore and the engine. */
    public static ManagedObjects managedObjects(
            Datastore datastore, Engine engine, EventSources sources, EventStream stream, Uptime uptime) {
        Silences silences = new Silences(new Shelves(uptime.clock().onThread("shelves")));
        Alarms alarms = new Alarms(stream, uptime.clock(), silences);
        ManagedObjects objects = new ManagedObjects(
                datastore,
                uptime,
                new EngineState(engine, uptime),
                sources.pseudowires(),
                new Switches(sources.pseudowires()),
                sources.lsps(),
                new Meters(engine, sources.lsps(), uptime.clock()),
                new Groups(),
                new ManagedInterfaces(sources.pseudowires(), uptime),
                new OperationalDatastore(),
                sources.route(),
                stream,
                alarms,
                silences,
                new History(uptime.clock(), alarms),
                new OnDemandOam(engine),
                new Actions());
        LspState lspState = new LspState(objects.lsps(), uptime);
        shelvesAndDamping(objects);
        configuration(objects, engine);
        state(objects, engine, lspState);
        measurement(objects, engine);
        events(objects, engine, sources, lspState);
        actions(objects, engine, lspState);
        switches(objects);
        groups(objects, engine);
        traces(objects, engine, sources, lspState);
        return objects;
    }

    /** Joins the MIBs to what they show, and the traps to what they tell. */
    public static void snmp(ManagedObjects objects, SnmpServer server, Notifier notifier) {
        objects.datastore().enlist(Participant.observer(server::committed));
        objects.datastore().enlist(Participant.observer(notifier::committed));
        MibModules mibs = new MibModules(objects, notifier);
        mibs.declare(server);
        mibs.participants().forEach(objects.datastore()::enlist);
        mibs.pseudowireListeners().forEach(objects.pseudowires()::addListener);
        mibs.eventListeners().forEach(objects.events()::addListener);
        notifier.addObserver(mibs.log()::add);
        traps(objects, server, notifier, mibs);
        objects.datastore().enlist(Participant.observer(new KeyWatch(server.identity(), objects.alarms())::committed));
    }

    static void history(ManagedObjects objects) {
        Recorder recorder = new Recorder(objects.history());
        objects.events().addListener(recorder);
        objects.events().addListener(new GroupRecorder(objects.history(), objects.silences()));
        objects.alarms().addListener(recorder::alarmChanged);
        objects.datastore().enlist(Participant.observer(objects.history()::committed));
        HistoryActions actions = new HistoryActions(objects.history(), objects.datastore());
        objects.actions().add("history", "get-changes", actions::changes);
        objects.actions().add("history", "get-availability", actions::availability);
    }

    public static void netconf(ManagedObjects objects, NetconfServer server) {
        server.state().forEach(objects.operational()::add);
        objects.datastore().enlist(Participant.observer(server::endRevokedSessions));
    }

    public static void netconfOverSsh(ManagedObjects objects, SshEndpoint ssh) {
        objects.datastore().enlist(Participant.observer(ssh::committed));
    }

    public static void metrics(ManagedObjects objects, MetricsServer server) {
        server.listeners().forEach(objects.events()::addListener);
    }

    private static void traps(ManagedObjects objects, SnmpServer server, Notifier notifier, MibModules mibs) {
        // The lanes that are made last are served first.
        Told told = notifier.told();
        AlarmTraps alarms = new AlarmTraps(objects.alarms(), notifier.newBackgroundLane(), told);
        Lane pseudowireLane = notifier.newLane();
        SessionTraps sessions = new SessionTraps(objects, notifier.newLane(), told);
        PseudowireTraps pseudowires = new PseudowireTraps(objects, sessions, pseudowireLane, notifier);
        LspTraps lsps = new LspTraps(objects.lsps(), sessions, notifier.newLane(), told, objects.silences());
        TraceTraps traces = new TraceTraps(notifier.newLane(), told, objects.silences());
        PeerTraps peers = new PeerTraps(
                objects.engine().peers(), mibs.signalling(), notifier.newLane(), told, objects.silences());
        objects.events().addUrgentListener(new GroupTraps(notifier.newLane(), told, objects.silences()));
        LinkTraps links = new LinkTraps(notifier.newLane(), told, objects.silences());
        Review review = new Review(objects, told, List.of(pseudowires, links, lsps, peers, alarms));

        List.of(pseudowires, lsps, traces, peers).forEach(objects.events()::addUrgentListener);
        // A link's trap repeats its pseudowire's, so it waits with the logs and the alarms.
        List.of(links, review).forEach(objects.events()::addListener);
        objects.alarms().addObserver(alarms::changed);
        server.onAuthenticationFailure(
                new AuthenticationTraps(objects.datastore(), objects.clock(), notifier.others())::failed);
        objects.datastore().enlist(Participant.observer(commit -> alarms.configure(commit.after())));
        objects.datastore().enlist(Participant.observer(_ -> review.stir()));
        notifier.onStart(review::start);
        notifier.onStart(() -> alarms.configure(objects.datastore().running()));
    }

    /** They come before the engine, so that they apply to the first events of a commit. */
    private static void shelvesAndDamping(ManagedObjects objects) {
        Shelves shelves = objects.silences().shelves();
        ShelfEvents shelfEvents = new ShelfEvents(objects.events(), shelves, objects.alarms());
        FlapDamping damping = new FlapDamping(objects.events(), objects.silences(), objects.alarms(), objects.clock());
        objects.datastore().enlist(Participant.observer(shelves::committed));
        objects.datastore().enlist(Participant.observer(damping::committed));
        shelves.addListener(shelfEvents::stir);
        objects.events().addListener(shelfEvents);
        objects.events().addUrgentListener(damping);
        objects.operational().add("alarms", new ShelfState(shelves, objects.uptime())::addShelves);
        ShelfActions actions = new ShelfActions(shelves, objects.pseudowires(), objects.uptime());
        objects.actions().add("alarms", "shelve", actions.shelve());
        objects.actions().add("alarms", "unshelve", actions.unshelve());
    }

    private static void configuration(ManagedObjects objects, Engine engine) {
        ConfigWarnings warnings =
                new ConfigWarnings(objects.pseudowires(), objects.clock().onThread("warnings"));
        objects.datastore().enlist(new EngineUpdate(engine, objects.pseudowires(), objects.lsps(), objects.groups()));
        objects.datastore().enlist(Participant.observer(warnings::committed));
        objects.operational().add("warnings", warnings::addState);
    }

    private static void state(ManagedObjects objects, Engine engine, LspState lspState) {
        Pseudowires pseudowires = objects.pseudowires();
        pseudowires.addListener(objects.interfaces());
        PerformanceHistory.schedule(pseudowires, objects.clock());

        OperationalDatastore operational = objects.operational();
        operational.add("pseudowires", new PseudowireState(pseudowires, objects.uptime())::addPseudowires);
        operational.add("pseudowires", container -> objects.silences().addMarks(container, pseudowires));
        operational.add("tunnels", new TunnelState(engine, objects.datastore(), pseudowires)::addTunnels);
        operational.add("mpls-tp", lspState::addLsps);
        operational.add("peers", new PeerState(engine.peers(), objects.uptime())::addState);
        operational.add("interfaces", objects.interfaces()::addState);
        operational.add("interfaces-state", objects.interfaces()::addState);
        operational.add("engine", objects.engine()::addState);
        operational.add("alarms", objects.alarms()::addState);
    }

    /** It comes after the configuration, so that the engine has a commit's LSPs before it is told what they measure. */
    private static void measurement(ManagedObjects objects, Engine engine) {
        Meters meters = objects.meters();
        engine.measuring().watch(meters);
        objects.pseudowires().addListener(meters);
        objects.lsps().addListener(meters);
        objects.datastore().enlist(Participant.observer(meters::committed));
        MeasurementState state = new MeasurementState(meters, objects.pseudowires(), objects.lsps());
        objects.operational().add("pseudowires", state::addToPseudowires);
        objects.operational().add("mpls-tp", state::addToLsps);
        MeasurementAlarms alarms = new MeasurementAlarms(meters, objects.alarms(), objects.clock());
        objects.datastore().enlist(Participant.observer(_ -> alarms.lookSoon()));
        alarms.start();
        MeasureAction action = new MeasureAction(engine, objects.pseudowires(), objects.lsps(), meters);
        objects.actions().add(Pseudowires.LIST, "measure", action::ofPseudowire);
        objects.actions().add(Lsps.LIST, "measure", action::ofLsp);
    }

    /** The engine was given {@link EventSources#happened} when it started. The other ways on to the route are here. */
    private static void events(ManagedObjects objects, Engine engine, EventSources sources, LspState lspState) {
        engine.addLspListener(sources);
        engine.peers().addListener(sources::peerChanged);
        objects.pseudowires().addListener(sources);
        objects.lsps().addListener(sources);

        EventRoute route = objects.events();
        route.addListener(new PseudowireAlarms(objects.alarms(), objects.clock()));
        route.addListener(new PseudowireEvents(objects.stream()));
        route.addListener(new LspEvents(objects.stream(), objects.alarms(), lspState, objects.clock()));
        route.addListener(new PeerEvents(objects.stream()));
        route.start();
        objects.datastore().enlist(Participant.observer(new BaseNotifications(objects.stream())::committed));

        HostAlarms host = new HostAlarms(engine, objects.datastore(), objects.alarms(), objects.clock());
        objects.datastore().enlist(Participant.observer(_ -> host.lookSoon()));
        host.start();
        new LdpAlarms(engine.peers().ldp(), objects.alarms()).start(objects.clock());
    }

    private static void groups(ManagedObjects objects, Engine engine) {
        GroupSources sources = new GroupSources(objects.events(), objects.groups());
        engine.addGroupListener(sources::happened);
        objects.groups().addListener(sources);
        objects.events().addListener(new GroupEvents(objects.stream()));
        objects.events().addListener(new GroupAlarms(objects.events(), objects.alarms(), objects.clock()));
        objects.operational().add("redundancy-groups", new GroupState(objects.groups(), objects.uptime())::addGroups);
        objects.actions().add(GroupRules.LIST, "switchover", new SwitchoverAction(engine, objects.groups()));
    }

    private static void traces(ManagedObjects objects, Engine engine, EventSources sources, LspState lspState) {
        Pseudowires pseudowires = objects.pseudowires();
        PseudowireTraceState state = new PseudowireTraceState(pseudowires, engine.traces(), lspState);
        pseudowires.addListener(new TraceSchedules(engine.traces()));
        engine.traces().addListener(sources::traced);
        objects.operational().add("pseudowires", state::addLastTraces);
        objects.events().addListener(new PseudowireTraceEvents(objects.stream(), objects.alarms(), state));
        objects.actions().add(Pseudowires.LIST, "trace", new TraceAction(pseudowires, state, objects.oam()));
    }

    private static void switches(ManagedObjects objects) {
        SwitchState state = new SwitchState(objects.switches(), objects.pseudowires());
        objects.datastore().enlist(Participant.observer(objects.switches()::committed));
        objects.operational().add("switches", state::addSwitches);
        objects.operational().add("pseudowires", state::addToPseudowires);
        new SwitchAlarms(objects.switches(), objects.pseudowires(), objects.alarms()).start(objects.clock());
    }

    private static void actions(ManagedObjects objects, Engine engine, LspState lspState) {
        Actions actions = objects.actions();
        Pseudowires pseudowires = objects.pseudowires();
        actions.add(Pseudowires.LIST, "ping", new PingAction(pseudowires, objects.oam()));
        VlanTraffic vlans = new VlanTraffic();
        pseudowires.addListener(vlans);
        actions.add(
                Pseudowires.LIST,
                "verify",
                new VerifyAction(pseudowires, objects.engine(), objects.oam(), vlans, objects.clock()));
        actions.add(Pseudowires.LIST, "capture", new CaptureAction(engine, pseudowires));
        actions.add(
                Pseudowires.LIST,
                "reset",
                (key, _, _, _) ->
                        engine.reset(pseudowires.require(key.getFirst()).pseudowire()));
        actions.add(Pseudowires.LIST, "clear-counters", ClearCounters.of(pseudowires));

        LspActions lsp = new LspActions(objects.lsps(), lspState, objects.oam());
        actions.add(Lsps.LIST, "ping", lsp::ping);
        actions.add(Lsps.LIST, "trace", lsp::trace);
        actions.add(Lsps.LIST, "clear-counters", ClearCounters.of(objects.lsps()));
        actions.add("engine", "clear-counters", ClearCounters.ofAll(objects.engine(), pseudowires, objects.lsps()));
    }
}
