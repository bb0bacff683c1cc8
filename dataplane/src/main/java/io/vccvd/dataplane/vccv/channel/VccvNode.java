package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.DiscardCounters;
import io.vccvd.dataplane.measure.MeasurementNode;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.DiscardSink;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.dataplane.wire.Offender.Field;
import java.util.random.RandomGenerator;

/** What the control channels of one provider edge share: the names that must be unique, and the limits on their sum. */
public final class VccvNode {
    private static final int PINGS_PER_SECOND = 10_000;
    private static final int UNSOLICITED_REPORTS_PER_SECOND = 10;

    private final Scheduler scheduler;
    private final RandomGenerator unpredictable;
    private final DiscardCounters totals;
    private final Discriminators discriminators;
    private final PingIndex pingIndex;
    private final ChannelFactory channels;
    private final MeasurementNode measurement;
    private final Flyweights flyweights = new Flyweights();
    private final RateLimit pingLimit = RateLimit.perSecond(PINGS_PER_SECOND, PINGS_PER_SECOND / 10);
    private final RateLimit unsolicitedLimit =
            RateLimit.perSecond(UNSOLICITED_REPORTS_PER_SECOND, UNSOLICITED_REPORTS_PER_SECOND);

    /**
     * Makes a node with no pseudowires.
     *
     * @param unpredictable the source of discriminators, ping handles and authentication's sequence numbers
     * @param totals where discards that belong to no pseudowire are counted
     */
    public VccvNode(Scheduler scheduler, RandomGenerator unpredictable, DiscardCounters totals) {
        this.scheduler = scheduler;
        this.unpredictable = unpredictable;
        this.totals = totals;
        discriminators = new Discriminators(unpredictable);
        measurement = new MeasurementNode(scheduler);
        pingIndex = new PingIndex(unpredictable);
        channels = new ChannelFactory(scheduler, discriminators, pingIndex, flyweights);
    }

    /** Makes the endpoint of a new pseudowire. It has no control channel yet. */
    public VccvEndpoint newEndpoint(OamCounters counters, VccvEndpoint.Owner owner) {
        return new VccvEndpoint(
                channels,
                measurement,
                scheduler,
                unpredictable,
                counters,
                new Policers(scheduler, pingLimit, unsolicitedLimit),
                owner);
    }

    /** What the measurements of the node's pseudowires and LSPs share. */
    public MeasurementNode measurement() {
        return measurement;
    }

    /** Says what takes route verification. Without it, that is OAM of an unknown kind. */
    public void verifyRoutesWith(RouteMessages messages) {
        channels.setRouteMessages(messages);
    }

    public Discriminators discriminators() {
        return discriminators;
    }

    /** Takes the payload of a UDP datagram that came to the port which our LSP pings name for replies. */
    public void receiveOutOfBand(ByteBuf message, long sourceHigh, long sourceLow) {
        LspEcho echo = flyweights.echo();
        Discard fault = echo.wrap(message) && echo.isReply()
                ? pingIndex.lspReplied(null, echo, null, LabelEntry.MAX_TTL)
                : Discard.MALFORMED;
        if (fault != null) {
            long clue = fault == Discard.MALFORMED
                    ? Field.SIZE.of(message.readableBytes())
                    : Field.SEQUENCE_NUMBER.of(echo.sequence());
            totals.discard(fault, 1, clue, DiscardSink.NO_PORT, sourceHigh, sourceLow);
        }
    }
}
