package io.vccvd.dataplane.vccv.channel;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The TTL and the FEC with which one ping's probes are sent. A ping takes the pseudowire for a single segment until a reply
 * shows otherwise, and then has a {@link SegmentSearch} correct its aim.
 */
final class Aim implements HopProbe.Listener {
    /** How many searches one probe may cause. A second makes up for a packet that the first one lost. */
    private static final int SEARCHES = 2;

    private final Pings pings;
    private final PingRequest request;

    /** The node that the ping is for: the far end if it is 255. */
    private final int wantedTtl;

    /** The name of the first segment or, if the aim is fixed, of the one that is asked about. */
    private final Fec first;

    private final boolean fixed;
    private int ttl;
    private Fec fec;
    private @Nullable SegmentSearch search;
    private Consumer<Optional<String>> onFound = _ -> {};
    private int searchedFor;
    private int searchesLeft;

    /** A {@code fixed} aim is never corrected. */
    Aim(Pings pings, PingRequest request, int wantedTtl, Fec first, boolean fixed) {
        this.pings = pings;
        this.request = request;
        this.wantedTtl = wantedTtl;
        this.first = first;
        this.fixed = fixed;
        ttl = isFarEnd() ? pings.sender().farTtl() : wantedTtl;
        fec = isFarEnd() && !byTtl() && request.target().isEmpty()
                ? endpoint().farEnd().map(HopProbe.Answer::asked).orElse(first)
                : first;
    }

    int ttl() {
        return ttl;
    }

    Fec fec() {
        return fec;
    }

    boolean isFixed() {
        return fixed;
    }

    /** Whether a switching PE's answer is the one that was asked for. */
    boolean acceptsTransit() {
        return !isFarEnd() && ttl == wantedTtl;
    }

    /** Whether a request must say how far it has come, so that the reply finds this node and does not pass it by. */
    boolean tellsTtl() {
        boolean needsWayBack = request.replyMode() != ReplyMode.CONTROL_CHANNEL && !fec.equals(first);
        return endpoint().isSwitched() || (byTtl() && (fixed || ttl > 1)) || needsWayBack;
    }

    /** Whether the way must be found before the first probe. A switching PE does not answer ICMP on CC type 3. */
    boolean needsSearch(boolean icmp) {
        return !fixed
                && (icmp
                        ? byTtl() && pings.terms().selection().cvTypes().contains(CvType.LSP_PING)
                        : !isFarEnd() && wantedTtl > 1);
    }

    /** Whether a reply shows that its probe was for another segment than the one it arrived on. */
    boolean missed(int sequence, int code, int replyTtl) {
        boolean otherName = code == MultiSegment.NO_MAPPING || code == LspEcho.OTHER_LABEL;
        boolean mayBeSwitched = !fec.equals(first)
                || (first.isEndToEnd() && ttl == 1)
                || (byTtl() ? ttl > 1 : isFarEnd() && replyTtl != LabelEntry.MAX_TTL);
        if (fixed
                || pings.sender().channel() == CcType.ROUTER_ALERT
                || !(code == LspEcho.SWITCHED ? !acceptsTransit() : otherName && mayBeSwitched)) {
            return false;
        }
        if (search != null) {
            return true;
        }
        if (sequence - searchedFor > 0) {
            searchedFor = sequence;
            searchesLeft = SEARCHES;
        }
        return searchesLeft-- > 0;
    }

    /** On CC type 3, a TTL that has become too large sends probes to a customer. So after a loss it is learned again. */
    void lost() {
        if (!fixed && isFarEnd() && byTtl() && search == null) {
            ttl = pings.sender().farTtl();
            fec = first;
        }
    }

    /** Starts a search, unless one is running. {@code then} hears of its end, and why if the ping cannot go on. */
    void search(Consumer<Optional<String>> then) {
        if (search == null) {
            onFound = then;
            search = new SegmentSearch(pings, wantedTtl, request, this);
            search.ask(1, first);
        }
    }

    void cancel() {
        if (search != null) {
            search.cancel();
        }
    }

    /** Where the search stopped short, probes go to that node, and so report its fault or its silence. */
    @Override
    public void answered(HopProbe.Answer last) {
        search = null;
        boolean arrived = last.code() == LspEcho.EGRESS;
        if (isFarEnd() && !last.isSilence()) {
            endpoint().setFarEnd(Optional.of(last).filter(_ -> arrived && last.labelTtl() > 1));
        }
        boolean noTransit = isFarEnd() && last.isSilence() && last.labelTtl() == 1;
        ttl = !byTtl() && (arrived || noTransit) ? wantedTtl : last.labelTtl();
        fec = last.asked();
        if (!last.isSilence()) {
            searchesLeft = 0;
        }
        onFound.accept(Optional.empty());
    }

    @Override
    public void failed(String reason) {
        search = null;
        onFound.accept(Optional.of(reason));
    }

    private boolean isFarEnd() {
        return wantedTtl == LabelEntry.MAX_TTL;
    }

    private boolean byTtl() {
        return pings.sender().channel() == CcType.TTL_EXPIRY;
    }

    private VccvEndpoint endpoint() {
        return pings.end().endpoint();
    }
}
