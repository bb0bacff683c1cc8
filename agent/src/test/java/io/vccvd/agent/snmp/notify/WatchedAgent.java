package io.vccvd.agent.snmp.notify;

import static io.vccvd.agent.snmp.TestAgent.pseudowires;

import io.vccvd.agent.managed.config.Rename;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.shelf.Shelf;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.store.Indexes;
import io.vccvd.agent.store.Transaction;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** An agent in virtual time that can be restarted, and a manager that believes the last that it heard of each thing. */
final class WatchedAgent implements AutoCloseable {
    private static final String LINKS = "<link-notifications>true</link-notifications>";

    /** What the manager holds to be raised, such as "pw 1", "link 1" or "pseudowire-down p1". */
    final Set<String> raised = new TreeSet<>();

    TestAgent agent;
    private final Path state;

    /** Begins with some pseudowires that are up. */
    WatchedAgent(Path state, int count) throws IOException, DataException {
        this.state = state;
        agent = new TestAgent(state);
        agent.edit(pseudowires(1, count, "<vccv><cv-types>lsp-ping</cv-types></vccv>" + LINKS));
        pass(2);
    }

    /** Nothing answers BFD, so a pseudowire is down while it has any. */
    void setUp(int number, boolean up) throws DataException {
        agent.edit(
                "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>%s</name><vccv><cv-types>%s</cv-types></vccv></pseudowire></pseudowires>"
                        .formatted(pseudowire(number).name(), up ? "lsp-ping" : "bfd-ach"));
        agent.drainEvents();
    }

    void setDamping(boolean on) throws DataException {
        agent.edit("<flap-damping xmlns='urn:vccvd:alarms' nc:operation='%s'/>".formatted(on ? "merge" : "remove"));
    }

    void rename(String from, String to) throws DataException {
        List<Indexes.Assignment> wishes = new ArrayList<>();
        try (Transaction change = agent.objects
                .datastore()
                .prepare(TestAgent.OPERATOR, running -> Rename.apply(running, from, to, wishes), wishes)) {
            change.commit();
        }
    }

    ManagedPseudowire pseudowire(int number) {
        return agent.objects.pseudowires().byIndex().get((long) number);
    }

    /** The way in for events that the engine cannot be made to give in virtual time. */
    EventSources sources() {
        return new EventSources(agent.objects.events(), agent.objects.pseudowires(), agent.objects.lsps());
    }

    void shelve(Shelf.Selector selector, int seconds) {
        agent.objects.silences().shelves().shelve(selector, Duration.ofSeconds(seconds), "work", "operator");
    }

    void unshelve(Shelf.Selector selector) {
        agent.objects.silences().shelves().end(shelf -> shelf.selector().equals(selector), "test");
    }

    /** Kills the agent, and starts it after some seconds in which the wall clock may have been stepped. */
    void restart(int seconds, Duration step) throws IOException, DataException {
        agent.close();
        ManualClock clock = new ManualClock();
        clock.jump(Duration.ofNanos(agent.clock.nanos() - clock.nanos()).plusSeconds(seconds));
        clock.step(Duration.between(
                clock.now(), agent.clock.now().plusSeconds(seconds).plus(step)));
        agent = new TestAgent(state, clock, new EventRoute());
    }

    /** Lets time pass, and returns what the manager heard, each with a + for a raising or a - for its end. */
    List<String> pass(int seconds) {
        agent.pass(seconds);
        // What the last second has set off is heard too.
        agent.drainEvents();
        agent.clock.settle();
        List<String> heard = agent.target.received.stream()
                .flatMap(copy -> wordsOf(copy.notification()))
                .toList();
        agent.target.received.clear();
        for (String word : heard) {
            if (word.startsWith("+")) {
                raised.add(word.substring(1));
            } else {
                raised.remove(word.substring(1));
            }
        }
        return heard;
    }

    private static Stream<String> wordsOf(Notification notification) {
        OID type = notification.type();
        List<VariableBinding> bindings = notification.bindings();
        if (type.equals(VccvdMib.ALARM_RAISED) || type.equals(VccvdMib.ALARM_CLEARED)) {
            return Stream.of((type.equals(VccvdMib.ALARM_RAISED) ? "+" : "-")
                    + CanonicalForm.of(
                            Alarms.Type.values()[bindings.get(1).getVariable().toInt() - 1]) + " "
                    + bindings.getFirst().getVariable());
        } else if (type.equals(PwStdMib.PW_DOWN) || type.equals(PwStdMib.PW_UP)) {
            return IntStream.rangeClosed(
                            bindings.getFirst().getOid().last(),
                            bindings.getLast().getOid().last())
                    .mapToObj(index -> (type.equals(PwStdMib.PW_DOWN) ? "+pw " : "-pw ") + index);
        } else if (type.equals(SnmpConstants.linkDown) || type.equals(SnmpConstants.linkUp)) {
            return Stream.of((type.equals(SnmpConstants.linkDown) ? "+link " : "-link ")
                    + (bindings.getFirst().getOid().last() + 1) / 2);
        } else if (type.equals(BfdStdMib.SESS_DOWN)) {
            // The session is gone when the pseudowire is up again, so nothing ends this.
            return IntStream.rangeClosed(
                            bindings.getFirst().getOid().last(),
                            bindings.getLast().getOid().last())
                    .mapToObj(index -> "!session " + index);
        } else if (type.equals(VccvdMib.BFD_DOWN) || type.equals(VccvdMib.BFD_UP)) {
            return Stream.of((type.equals(VccvdMib.BFD_DOWN) ? "+bfd " : "-bfd ")
                    + bindings.getFirst().getOid().last());
        } else if (type.equals(VccvdMib.PEER_DOWN) || type.equals(VccvdMib.PEER_UP)) {
            return Stream.of(type.equals(VccvdMib.PEER_DOWN) ? "+peer" : "-peer");
        }
        return type.equals(SnmpConstants.coldStart) ? Stream.empty() : Stream.of("!" + type);
    }

    @Override
    public void close() throws IOException {
        agent.close();
    }
}
