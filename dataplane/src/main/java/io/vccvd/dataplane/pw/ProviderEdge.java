package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.ping.FecTable;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.IpWriter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** What the pseudowires of one engine share: the label space, the timers, the limits and the way to management. */
public final class ProviderEdge {
    private static final int PINGS_PER_SECOND = 10_000;
    private static final int UNSOLICITED_EVENTS_PER_SECOND = 10;

    final Scheduler scheduler;
    final Consumer<Event> events;
    final Counters totals = new Counters();
    final PingIndex pingIndex = new PingIndex();

    /** The connections that have BFD, by its local discriminator. */
    final IntObjectHashMap<Connection> byDiscriminator = new IntObjectHashMap<>();

    final FecTable fecs = new FecTable();
    final IpWriter ipWriter = new IpWriter();
    final RateLimit pings = RateLimit.perSecond(PINGS_PER_SECOND, PINGS_PER_SECOND / 10);
    final RateLimit unsolicitedEvents =
            RateLimit.perSecond(UNSOLICITED_EVENTS_PER_SECOND, UNSOLICITED_EVENTS_PER_SECOND);

    final RandomGenerator unpredictable;

    @Nullable
    LspLayer lsps;

    private final IntObjectHashMap<Connection> byLabel = new IntObjectHashMap<>();
    private final IntObjectHashMap<Connection> bySession = new IntObjectHashMap<>();
    private final Map<Class<? extends Setup>, ControlProtocol> protocols = new HashMap<>();
    private final Set<Integer> discriminators = new HashSet<>();

    /**
     * Makes an edge with no pseudowires.
     *
     * @param unpredictable the source of discriminators (RFC 5880 §6.8.1)
     * @param events called on the engine's thread, which it must not block
     */
    public ProviderEdge(Scheduler scheduler, RandomGenerator unpredictable, Consumer<Event> events) {
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
        this.events = events;
    }

    /** Says what signals the pseudowires that have a kind of setup. */
    public void signalWith(Class<? extends Setup> kind, ControlProtocol protocol) {
        protocols.put(kind, protocol);
    }

    /** Says what is offered each MPLS packet first. */
    public void switchWith(LspLayer layer) {
        lsps = layer;
    }

    ControlProtocol controlProtocol(Setup setup) {
        return requireNonNull(protocols.get(setup.getClass()), "nothing signals it");
    }

    /** Takes a session ID for a static pseudowire. A signalled one that had drawn it by chance draws another. */
    void claimSession(int id) {
        Optional.ofNullable(protocols.get(Setup.L2tp.class)).ifPresent(l2tp -> l2tp.vacate(id));
    }

    /** Whether packets with an L2TPv3 session ID are some pseudowire's. */
    public boolean hasSession(int id) {
        return bySession.containsKey(id);
    }

    /** Every discard, whether or not it could be laid to a pseudowire. */
    public Counters totals() {
        return totals;
    }

    /** The connections by their inbound label, or by their L2TPv3 session ID. */
    IntObjectHashMap<Connection> connections(boolean mpls) {
        return mpls ? byLabel : bySession;
    }

    /** A BFD discriminator that no other session has until it is released. */
    public int takeDiscriminator() {
        int discriminator;
        do {
            discriminator = unpredictable.nextInt();
        } while (discriminator == 0 || !discriminators.add(discriminator));
        return discriminator;
    }

    public void releaseDiscriminator(int discriminator) {
        discriminators.remove(discriminator);
    }
}
