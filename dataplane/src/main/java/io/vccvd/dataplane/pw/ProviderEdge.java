package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.forward.DiscardCounters;
import io.vccvd.dataplane.forward.ForwardingTable;
import io.vccvd.dataplane.forward.Key;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.VccvNode;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** What the pseudowires of one engine share: the forwarding table, VCCV's limits, signalling and the way to management. */
public final class ProviderEdge {
    private final Scheduler scheduler;
    private final Consumer<Event> events;
    private final Counters totals;
    private final ForwardingTable table = new ForwardingTable();
    private final ControlProtocols protocols = new ControlProtocols();
    private final VccvNode vccv;

    /**
     * Makes an edge with no pseudowires.
     *
     * @param unpredictable the source of discriminators (RFC 5880 §6.8.1)
     * @param events called on the engine's thread, which it must not block
     */
    public ProviderEdge(Scheduler scheduler, RandomGenerator unpredictable, Consumer<Event> events) {
        this.scheduler = scheduler;
        this.events = events;
        totals = new Counters(DiscardCounters.total(scheduler::now));
        vccv = new VccvNode(scheduler, unpredictable, totals.discards());
    }

    /** Says what signals the pseudowires that have a kind of setup. */
    public void signalWith(Class<? extends Setup> kind, ControlProtocol protocol) {
        protocols.add(kind, protocol);
    }

    /**
     * Says what is offered each MPLS packet first. A packet that the layer does not take is looked up in the forwarding
     * table, which has the labels of the edge's LSPs as well as those of its pseudowires.
     */
    public void switchWith(LspLayer layer) {
        table.setLabelHook(new LspLayerHook(layer));
    }

    /** Whether packets with an L2TPv3 session ID are some pseudowire's. */
    public boolean hasSession(int id) {
        return table.find(new Key.Session(id)).isPresent();
    }

    /** Every discard, whether or not it could be laid to a pseudowire. */
    public Counters totals() {
        return totals;
    }

    /** A BFD discriminator that no other session has until it is released. */
    public int takeDiscriminator() {
        return vccv.discriminators().take();
    }

    public void releaseDiscriminator(int discriminator) {
        vccv.discriminators().release(discriminator);
    }

    /** The table that its pseudowires and LSPs write. */
    @Internal
    public ForwardingTable table() {
        return table;
    }

    /** What its pseudowires' control channels share. */
    @Internal
    public VccvNode vccv() {
        return vccv;
    }

    /** The clock and the timers of its thread. */
    @Internal
    public Scheduler scheduler() {
        return scheduler;
    }

    Consumer<Event> events() {
        return events;
    }

    ControlProtocols protocols() {
        return protocols;
    }
}
