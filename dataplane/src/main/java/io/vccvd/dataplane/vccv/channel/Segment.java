package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.forward.PwHeader;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A control channel as a trace sees it: the segment between this node and the next PE. At a switching PE it leads on to
 * another.
 */
public final class Segment {
    /** The most segments that a ping or a trace follows. */
    public static final int MAX_SEGMENTS = 64;

    private final Pings pings;
    private final ChannelTerms terms;
    private final ChannelSender sender;

    Segment(Pings pings) {
        this.pings = pings;
        terms = pings.terms();
        sender = pings.sender();
    }

    public VccvEndpoint endpoint() {
        return pings.end().endpoint();
    }

    /** The segment that this node switches it to. Empty at a terminating PE, and toward L2TPv3 (RFC 6073 §9.2). */
    public Optional<Segment> onward() {
        return endpoint().onward();
    }

    boolean isMpls() {
        return terms.mpls();
    }

    /** The name that this end gives it. */
    public Fec name() {
        return terms.names().fec(terms.names().usualTarget(), true).orElseThrow();
    }

    /**
     * The name that a switching PE gives a trace for this segment, when it is the next one. A trace blames a segment that is
     * named and not set up. So there is none while the peer has not offered it: the peer may be waiting for one further on.
     */
    public Optional<Fec> nameAsNext() {
        return endpoint().awaitsPeer() ? Optional.empty() : Optional.of(name());
    }

    /** Its name by the PW ID, which a switching PE knows even if only the two terminating PEs have another. */
    public Fec plainName() {
        return terms.names().fec(PingRequest.Target.FEC128, true).orElseThrow();
    }

    /** Whether the peer may call it so. */
    public boolean isNamed(Fec fec) {
        return Stream.of(PingRequest.Target.values())
                .anyMatch(form -> terms.names().fec(form, false).equals(Optional.of(fec)));
    }

    /** 0 until it has been signalled. */
    public int inLabel() {
        return terms.inbound();
    }

    /** Empty while it cannot be sent on. */
    public OptionalInt outLabel() {
        return pings.isEnabled() && terms.header().orElse(null) instanceof PwHeader.Mpls labels
                ? OptionalInt.of(labels.label())
                : OptionalInt.empty();
    }

    public CcType channel() {
        return sender.channel();
    }

    /** Whether what is sent has an associated channel header. */
    public boolean hasAch() {
        return channel().hasAch(terms.controlWord());
    }

    /** Why it cannot be traced, in words for the operator. */
    public Optional<String> refusal(boolean withoutIp) {
        return pings.refusal(HopProbe.request(Duration.ofSeconds(1), withoutIp), LabelEntry.MAX_TTL);
    }

    /** Counts a message that was not sent. */
    public void discard(Discard reason) {
        endpoint().counters().discards().accept(reason);
    }

    /** Sends a message on the control channel, which must have an {@link #outLabel}. */
    public void send(int channelType, int labelTtl, int tos, ByteBuf message) {
        sender.begin(channelType, tos, labelTtl).writeBytes(message);
        sender.send(tos);
    }

    /**
     * Asks the node at which a TTL expires about a FEC, and returns what cancels that.
     *
     * @param timeout for each request; one that is not answered is repeated once, unless the FEC is not known
     */
    public Runnable probe(int labelTtl, Fec fec, boolean withoutIp, Duration timeout, HopProbe.Listener listener) {
        HopProbe probe = new HopProbe(pings, labelTtl, fec, HopProbe.request(timeout, withoutIp), listener);
        probe.start();
        return probe::cancel;
    }

    /** Says whether the far end answers one ICMP ping, at once if there can be none. Returns what cancels that. */
    public Runnable pingByIcmp(Duration timeout, Consumer<Boolean> answered) {
        PingRequest request = new PingRequest(
                Optional.of(CvType.ICMP_PING),
                1,
                List.of(0),
                timeout,
                timeout,
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty());
        return endpoint().ping(request, new Pinger.Listener() {
            private boolean succeeded;

            @Override
            public void probed(Probe probe) {
                succeeded = probe.outcome() == Probe.Outcome.SUCCESS;
            }

            @Override
            public void ended(Optional<String> reason) {
                answered.accept(succeeded);
            }
        });
    }

    /** Takes a message of route verification that came on a CC type. Returns why it must go no further, or null. */
    @Nullable
    Discard admit(CcType heard, int size) {
        if (!pings.isEnabled()) {
            return Discard.DISABLED;
        } else if (terms.selection().channel().isEmpty()) {
            return Discard.UNKNOWN_PAYLOAD;
        }
        onward().ifPresent(next -> {
            sender.follow(heard);
            next.sender.follow(heard);
        });
        return pings.policer().admit(size) ? null : Discard.RATE_LIMITED;
    }
}
