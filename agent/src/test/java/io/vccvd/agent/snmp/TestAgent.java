package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.Wiring;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.snmp.notify.FakeTarget;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.snmp.server.SnmpServer;
import io.vccvd.agent.snmp.targets.OwnedEntries;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.KeyLocaliser;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.Target;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** The SNMP side of an agent on a driven clock, with a real engine on loopback and one target in virtual time. */
public final class TestAgent implements AutoCloseable {
    /** A community, the user nms, and a target. */
    static final String CREDENTIALS = snmp("""
            <community><name>c</name><secret>secret</secret><access>read-write</access></community>
            <user><name>nms</name><auth-password>auth-phrase</auth-password><priv-password>priv-phrase</priv-password>
              <access>read-write</access></user>
            <target><name>t</name><address>192.0.2.9</address><type>inform</type><community>c</community></target>""");

    public static final Origin OPERATOR = new Origin("operator", 1, Optional.empty(), true);

    public final ManualClock clock;
    public final FakeTarget target = new FakeTarget();
    public final ManagedObjects objects;
    public final SnmpServer server;
    public final Notifier notifier;

    private final StateDirectory directory;
    private final Engine engine;

    public TestAgent(Path path) throws IOException, DataException {
        this(path, new ManualClock(), new EventRoute());
    }

    public TestAgent(Path path, ManualClock clock, EventRoute events) throws IOException, DataException {
        this.clock = clock;
        directory = StateDirectory.open(path);
        EngineIdentity identity = EngineIdentity.boot(directory);
        EventSources sources = new EventSources(events, new Pseudowires(), new Lsps());
        engine = Engine.start(false, sources::happened);
        EventStream log = new EventStream();
        Datastore datastore = new Datastore(
                directory, List.of(new OwnedEntries(), new KeyLocaliser(identity)), clock, (_, _, _) -> {});
        objects = Wiring.managedObjects(datastore, engine, sources, log, new Uptime(clock));
        objects.silences().shelves().restore(directory);
        server = new SnmpServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), identity, datastore, () -> {});
        notifier = target.newNotifier(objects, directory, identity.boots() > 1);
        Wiring.snmp(objects, server, notifier);
        if (!datastore.restore()) {
            String subnet = "127.%d.%d."
                    .formatted(
                            ThreadLocalRandom.current().nextInt(1, 255),
                            ThreadLocalRandom.current().nextInt(256));
            edit(CREDENTIALS
                    + "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t</name><local-address>%1$s1</local-address><remote-address>%1$s2</remote-address><mpls-udp/></tunnel></tunnels>"
                            .formatted(subnet));
        }
        notifier.start();
        pass(1);
    }

    public static String snmp(String content) {
        return "<system xmlns='urn:vccvd:system'><snmp>" + content + "</snmp></system>";
    }

    /** Static pseudowires p1, p2 and so on. Nothing answers them, so one is up only while it has no BFD. */
    public static String pseudowires(int first, int last, String rest) {
        return IntStream.rangeClosed(first, last)
                .mapToObj(i ->
                        "<pseudowire><name>p%1$d</name><tunnel>t</tunnel><pw-id>%1$d</pw-id><static-mpls><in-label>%2$d</in-label><out-label>%2$d</out-label></static-mpls>%3$s</pseudowire>"
                                .formatted(i, 16 + i, rest))
                .collect(joining("", "<pseudowires xmlns='urn:vccvd:pseudowire'>", "</pseudowires>"));
    }

    public void edit(String xml) throws DataException {
        Element config =
                XmlParser.parse(("<config xmlns:nc='" + Element.NETCONF + "'>" + xml + "</config>").getBytes(UTF_8));
        objects.datastore()
                .edit(
                        OPERATOR,
                        Target.RUNNING,
                        EditReader.read(config, Schema.get().root(), Operation.MERGE, EditReader.Content.EDIT),
                        false,
                        false);
    }

    public ManagedPseudowire pseudowire(String name) {
        return objects.pseudowires().named(name).orElseThrow();
    }

    public Variable get(OID column, long... index) {
        return server.mib().get(Smi.below(column, index));
    }

    /** Lets virtual time pass a second at a time, with the event route's real thread keeping up. */
    public void pass(int seconds) {
        for (int second = 0; second < seconds; second++) {
            drainEvents();
            clock.advance(Duration.ofSeconds(1));
        }
    }

    /** Work on the route's thread can queue more behind the first marker. */
    public void drainEvents() {
        for (int round = 0; round < 3; round++) {
            CompletableFuture<Boolean> reached = new CompletableFuture<>();
            objects.events().execute(() -> reached.complete(true));
            reached.orTimeout(1, TimeUnit.MINUTES).join();
        }
    }

    /** As when the process is killed: the notifier is not asked to store anything. */
    @Override
    public void close() throws IOException {
        server.close();
        objects.events().close();
        engine.close();
        directory.close();
    }
}
