package io.vccvd.agent;

import io.vccvd.agent.history.History;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.BaseNotifications;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.metrics.MetricsServer;
import io.vccvd.agent.netconf.HostKeys;
import io.vccvd.agent.netconf.NetconfServer;
import io.vccvd.agent.netconf.SshEndpoint;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.snmp.targets.OwnedEntries;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.KeyLocaliser;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Passwords;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.support.DiagnosticSocket;
import io.vccvd.agent.time.SystemClock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.Priority;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** A running agent: every part, wired together and started in order. */
public final class Agent implements AutoCloseable {
    /**
     * How to run.
     *
     * @param udpOffload whether to use UDP GSO and GRO
     * @param priority whether to take the best priority that the process is allowed
     */
    public record Options(
            Path stateDirectory,
            InetSocketAddress netconf,
            InetSocketAddress snmp,
            boolean udpOffload,
            boolean priority,
            Optional<MetricsServer.Settings> metrics) {}

    /** Gives an agent its first configuration, once the stored one has been put into effect or found absent. */
    public interface Seeder {
        void seed(Datastore datastore, StateDirectory directory, boolean stored) throws IOException, DataException;
    }

    private static final Logger LOG = LogManager.getLogger(Agent.class);

    /** How soon a disk that has filled, or has room again, is noticed. */
    private static final Duration DISK_PERIOD = Duration.ofSeconds(1);

    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final Engine engine;
    private final InetSocketAddress netconfAddress;
    private final InetSocketAddress snmpAddress;
    private final Optional<InetSocketAddress> metricsAddress;

    /** Returns when the agent serves. If it throws, nothing is left running. */
    public Agent(Options options, Seeder seeder) throws IOException, DataException {
        boolean started = false;
        try {
            SystemClock clock = own(new SystemClock("clock"));
            Uptime uptime = new Uptime(clock);
            SoftHeapLimit heap = new SoftHeapLimit(clock.onThread("heap")).watchCollections();
            heap.follow(0);
            StateDirectory directory = own(StateDirectory.open(options.stateDirectory()));
            // The SSH library is slow to load, so it does that on the other core.
            FutureTask<List<KeyPair>> hostKeys = new FutureTask<>(() -> HostKeys.load(directory));
            Thread.ofPlatform().name("host-keys").daemon().start(hostKeys);
            EngineIdentity identity = EngineIdentity.boot(directory);
            ListeningAddress forSnmp = ListeningAddress.udp("SNMP", options.snmp());
            ListeningAddress forNetconf = ListeningAddress.tcp("NETCONF", options.netconf());
            ListeningAddress forMetrics = options.metrics().isEmpty()
                    ? null
                    : ListeningAddress.tcp("metrics", options.metrics().get().address());
            EventRoute events = own(new EventRoute());
            EventSources sources = new EventSources(events, new Pseudowires(), new Lsps());
            engine = own(Engine.start(
                    options.udpOffload(),
                    options.priority() ? Priority.Request.PROCESS : Priority.Request.OFF,
                    sources::happened));
            LOG.info("the engine's priority is {}", describe(engine.priority()));

            EventStream stream = new EventStream(clock::now);
            Datastore datastore = new Datastore(
                    directory,
                    List.of(new Passwords(new SecureRandom()), new OwnedEntries(), new KeyLocaliser(identity)),
                    clock.onThread("rollback"),
                    new BaseNotifications(stream));
            Wiring.heap(datastore, heap);
            ManagedObjects objects = Wiring.managedObjects(datastore, engine, sources, stream, uptime);

            History history = own(objects.history().open(directory.path()));
            Wiring.history(objects);
            objects.silences().shelves().restore(directory);
            SnmpServer snmp = own(new SnmpServer(options.snmp(), identity, datastore, engine::giveWay));
            Notifier notifier = own(new Notifier(snmp, objects, directory));
            Wiring.snmp(objects, snmp, notifier);
            Optional<MetricsServer> metrics =
                    options.metrics().map(settings -> own(new MetricsServer(settings, objects, notifier)));
            metrics.ifPresent(server -> Wiring.metrics(objects, server));

            NetconfServer netconf = own(new NetconfServer(objects));
            SshEndpoint ssh = own(new SshEndpoint(netconf, resultOf(hostKeys)));
            Wiring.netconf(objects, netconf);
            Wiring.netconfOverSsh(objects, ssh);

            seeder.seed(datastore, directory, restore(datastore, directory));
            if (Stream.of("user", "snmp/user", "snmp/community")
                    .noneMatch(datastore.running().system()::has)) {
                LOG.warn("there is no user and no community, so only the local socket answers");
            }
            // The second turn lets the events that the first ones cause, such as those of shelves, be heard too.
            events.execute(() -> events.execute(history::start));
            notifier.start();
            DiskWatch disk = new DiskWatch(directory, identity, objects.alarms());
            disk.look();
            // Its thread is stopped before the services are, so that it starts none of them again.
            SystemClock recovery = own(new SystemClock("recovery"));
            snmpAddress = forSnmp.serve(snmp::start, objects.alarms(), recovery);
            metricsAddress = forMetrics == null
                    ? Optional.empty()
                    : Optional.of(forMetrics.serve(metrics.orElseThrow()::start, objects.alarms(), recovery));
            netconfAddress = forNetconf.serve(() -> ssh.start(options.netconf()), objects.alarms(), recovery);
            ssh.startCallHome();
            CommandSocket commands = own(new CommandSocket(directory, netconf));
            commands.open();
            DiagnosticSocket diagnostics = own(new DiagnosticSocket(directory.path()));
            diagnostics.open();
            var _ = recovery.every(DISK_PERIOD, DISK_PERIOD, () -> {
                disk.look();
                commands.open();
                diagnostics.open();
            });
            started = true;
        } finally {
            if (!started) {
                closeParts(parts);
            }
        }
    }

    public InetSocketAddress netconfAddress() {
        return netconfAddress;
    }

    public InetSocketAddress snmpAddress() {
        return snmpAddress;
    }

    public Optional<InetSocketAddress> metricsAddress() {
        return metricsAddress;
    }

    /** Completes when the packet engine ends: exceptionally, if it died. */
    public CompletableFuture<@Nullable Void> ended() {
        return engine.ended();
    }

    /** A number that grows between calls for as long as the packet engine turns. */
    public long heartbeat() {
        return engine.heartbeat();
    }

    private static String describe(Priority priority) {
        return CanonicalForm.of(priority.kind())
                + (priority.level() == 0 ? "" : " " + priority.level())
                + (priority.reason().isEmpty() ? "" : " (" + priority.reason() + ")");
    }

    private <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }

    private static boolean restore(Datastore datastore, StateDirectory directory) throws IOException {
        try {
            return datastore.restore();
        } catch (DataException e) {
            throw new IOException(
                    "the configuration stored in " + directory.resolve("") + " cannot be put into effect: "
                            + e.getMessage(),
                    e);
        }
    }

    private static <T> T resultOf(Future<T> task) throws IOException {
        try {
            return task.get();
        } catch (ExecutionException | InterruptedException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
        }
    }

    /** Stops serving, tells the BFD, LDP and L2TP peers, and releases the state directory. */
    @Override
    public synchronized void close() {
        closeParts(parts);
    }

    private static void closeParts(Deque<AutoCloseable> parts) {
        while (!parts.isEmpty()) {
            try {
                parts.pop().close();
            } catch (Exception | Error e) {
                LOG.warn("while stopping: {}", e.toString());
            }
        }
    }
}
