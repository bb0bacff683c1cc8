package io.vccvd.dataplane.vccv.channel;

import static java.util.Objects.requireNonNull;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Asks one node of a pseudowire, by the TTL that expires there, whether it knows its segment (RFC 6073 §9.6.2.5). */
public final class HopProbe {
    /**
     * What the node said.
     *
     * @param asked the name that the answer is about
     * @param code the return code, or 0 if there was no reply
     * @param next the name of the segment beyond a switching PE, or else {@link Fec#UNKNOWN}
     * @param inBand whether the reply came back on a pseudowire
     */
    public record Answer(int labelTtl, Fec asked, int code, Optional<InetAddress> node, Fec next, boolean inBand) {
        public boolean isSilence() {
            return code == 0;
        }

        /** Whether the node knows the segment, and switches it to another. */
        public boolean isFromTransit() {
            return code == LspEcho.SWITCHED || code == MultiSegment.NO_FORWARDING;
        }
    }

    /** One of its methods is called, once, unless the probe is cancelled. */
    public interface Listener {
        void answered(Answer answer);

        void failed(String reason);
    }

    private final Pings pings;
    private final int labelTtl;
    private final Fec fec;
    private final PingRequest request;
    private final Listener listener;
    private @Nullable PingRun run;
    private boolean cancelled;

    HopProbe(Pings pings, int labelTtl, Fec fec, PingRequest request, Listener listener) {
        this.pings = pings;
        this.labelTtl = labelTtl;
        this.fec = fec;
        this.request = request;
        this.listener = listener;
    }

    static PingRequest request(Duration timeout, boolean withoutIp) {
        return new PingRequest(
                Optional.of(CvType.LSP_PING),
                1,
                List.of(0),
                timeout,
                timeout,
                0,
                ReplyMode.CONTROL_CHANNEL,
                Optional.empty(),
                withoutIp);
    }

    void start() {
        ask(fec, !fec.equals(Fec.UNKNOWN), this::consider);
    }

    void cancel() {
        cancelled = true;
        if (run != null) {
            run.stop(Optional.empty());
        }
    }

    /** A name that only the terminating PEs have means nothing to a switching PE, but the far end must confirm it. */
    private void consider(Answer answer) {
        Segment first = new Segment(pings);
        if (labelTtl == 1 && fec.isEndToEnd() && answer.code() == MultiSegment.NO_MAPPING) {
            ask(first.plainName(), true, plain -> listener.answered(plain.isFromTransit() ? plain : answer));
        } else if (labelTtl > 1 && first.name().isEndToEnd() && !fec.isEndToEnd() && answer.code() == LspEcho.EGRESS) {
            ask(first.name(), true, listener::answered);
        } else {
            listener.answered(answer);
        }
    }

    private void ask(Fec name, boolean repeat, Consumer<Answer> then) {
        Optional<String> refusal = pings.refusal(request, LabelEntry.MAX_TTL);
        if (refusal.isPresent()) {
            listener.failed(refusal.get());
            return;
        }
        run = pings.startAimed(request, labelTtl, name, new Pinger.Listener() {
            @Override
            public void probed(Probe probe) {}

            @Override
            public void ended(Optional<String> reason) {
                Answer answer = requireNonNull(run).lastAnswer();
                if (cancelled) {
                    return;
                } else if (reason.isPresent()) {
                    listener.failed(reason.get());
                } else if (answer.isSilence() && repeat) {
                    ask(name, false, then);
                } else {
                    then.accept(answer);
                }
            }
        });
    }
}
