package io.vccvd.dataplane.pw;

import io.netty.util.collection.IntObjectHashMap;
import io.vccvd.dataplane.ping.FecTable;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.IpWriter;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** What the pseudowires of one engine share: the label space, the timers, the limits and the way to management. */
public final class ProviderEdge {
    private static final int PING_REPLIES_PER_SECOND = 2_000;
    private static final int UNSOLICITED_EVENTS_PER_SECOND = 10;

    final Scheduler scheduler;
    final Consumer<Event> events;
    final Counters totals = new Counters();
    final IntObjectHashMap<Connection> byLabel = new IntObjectHashMap<>();
    final FecTable fecs = new FecTable();
    final IpWriter ipWriter = new IpWriter();
    final RateLimit pingReplies = RateLimit.perSecond(PING_REPLIES_PER_SECOND, PING_REPLIES_PER_SECOND / 4);
    final RateLimit unsolicitedEvents =
            RateLimit.perSecond(UNSOLICITED_EVENTS_PER_SECOND, UNSOLICITED_EVENTS_PER_SECOND);

    private final RandomGenerator unpredictable;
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

    /** Every discard, whether or not it could be laid to a pseudowire. */
    public Counters totals() {
        return totals;
    }

    int takeDiscriminator() {
        int discriminator;
        do {
            discriminator = unpredictable.nextInt();
        } while (discriminator == 0 || !discriminators.add(discriminator));
        return discriminator;
    }

    void releaseDiscriminator(int discriminator) {
        discriminators.remove(discriminator);
    }
}
