package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.DownstreamMapping;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceResult.Finding;
import io.vccvd.dataplane.tp.TraceResult.Outcome;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One trace of an LSP. Each time-out leads to a plainer question: from one pass to one hop, and from that hop's route
 * verification to its echo, which names a node that has the function off.
 */
final class Trace implements Requests.Run {
    /** After this many silent hops in a row, the path is taken to end before them. */
    private static final int MAX_SILENT = 3;

    /** "Upstream interface index unknown" and "label switched with FEC change" are no faults of the path. */
    private static final Set<Integer> PASSED_ON = Set.of(6, LspEcho.SWITCHED, 15);

    private final Requests requests;
    private final LocalNode node;
    private final Scheduler scheduler;
    private final int handle;
    private final TraceRequest request;
    private final Method method;
    private final TraceResult.Listener listener;
    private final LspId lsp;
    private final InetAddress farEnd;
    private final InetAddress target;
    private final Envelope envelope;
    private final Timer timer;
    private final long startedAt;
    private final List<Hop> hops = new ArrayList<>();

    /** The kind of the request that is outstanding, and its number. */
    private Method asked;

    private int id;
    private boolean fellBack;
    private boolean ended;
    private @Nullable Runnable ifSilentAgain;

    /** The label with which the next hop should be reached, or 0 if that is not known. */
    private int nextLabel;

    Trace(
            Requests requests,
            LocalNode node,
            Scheduler scheduler,
            LspId lsp,
            int firstLabel,
            int handle,
            TraceRequest request,
            Method method,
            TraceResult.Listener listener) {
        this.requests = requests;
        this.handle = handle;
        this.request = request;
        this.method = method;
        this.listener = listener;
        asked = method;
        this.node = node;
        this.scheduler = scheduler;
        this.lsp = lsp;
        farEnd = lsp.destination().node().address();
        target = request.target().orElse(farEnd);
        envelope = Envelope.from(lsp.source().node(), request.encapsulation(), handle);
        timer = scheduler.silenceTimer(this::timedOut);
        startedAt = scheduler.readClock();
        nextLabel = firstLabel;
    }

    void start() {
        ask(method);
    }

    private void ask(Method kind) {
        asked = kind;
        id++;
        int ttl = hops.size() + 1;
        timer.set(scheduler.now() + request.timeout().toNanos());
        requests.send(side -> switch (kind) {
            case ONE_PASS -> envelope.send(side, 1, Message.request(request.operation(), handle, id, lsp, target));
            case HOP_BY_HOP ->
                envelope.send(
                        side, ttl, Message.request(TraceRequest.Operation.RECORD, handle, id, lsp, Message.ANY_NODE));
            case ECHO -> envelope.sendEcho(side, false, ttl, IpPacket.NETWORK_CONTROL, Side.NO_LIMIT, this::writeEcho);
        });
    }

    private void writeEcho(ByteBuf out) {
        LspEcho.beginRequest(out, ReplyMode.CONTROL_CHANNEL, handle, id, lsp.fec(), System.currentTimeMillis());
        OnDemandCv.writeSource(out, lsp.source().node());
        DownstreamMapping.write(out, DownstreamMapping.DETAILED, node.config().mtu(), nextLabel);
    }

    @Override
    public boolean verified(Message reply) {
        Optional<InetAddress> source = reply.address(Tlv.SOURCE);
        boolean aboutThis = reply.lsp().map(lsp::equals).orElse(true);
        if (asked == Method.ECHO || reply.id() != id || !aboutThis) {
            return false;
        }
        // Records mean something only in a positive reply (§4.4).
        List<Hop> records = reply.all(Tlv.RECORD_ROUTE).map(Tlv::asHop).toList();
        if (reply.failed()) {
            finish(Finding.failure(
                    source,
                    reply.cause(),
                    0,
                    reply.unknown().stream().map(Tlv::type).toList()));
        } else if (asked == Method.HOP_BY_HOP) {
            Hop hop = records.isEmpty() ? Hop.recorded(source.orElseThrow(), 0, 0) : records.getLast();
            reached(hop, source.equals(Optional.of(farEnd)) && hop.downstreamLabel() == 0);
        } else if (source.equals(Optional.of(target))) {
            hops.addAll(records);
            finish(Finding.of(Outcome.SUCCESS, source));
        } else {
            return false;
        }
        return true;
    }

    @Override
    public boolean echoed(LspEcho reply, Optional<InetAddress> source) {
        if (asked != Method.ECHO || reply.sequence() != id) {
            return false;
        }
        int code = reply.returnCode();
        int outLabel = IntStream.of(DownstreamMapping.DETAILED, DownstreamMapping.DEPRECATED)
                .map(type -> reply.value(type)
                        .map(value -> DownstreamMapping.label(type, value))
                        .orElse(0))
                .max()
                .orElseThrow();
        Hop hop = new Hop(
                code == LspEcho.EGRESS ? source.or(() -> Optional.of(farEnd)) : source,
                method == Method.ECHO ? Hop.Answer.ANSWERED : Hop.Answer.ECHO_ONLY,
                nextLabel,
                0,
                outLabel);
        if (code == LspEcho.EGRESS || PASSED_ON.contains(code)) {
            if (method == Method.ECHO) {
                reached(hop, code == LspEcho.EGRESS);
            } else {
                // The node is there, so its verification may only have been lost.
                ifSilentAgain = () -> reached(hop, code == LspEcho.EGRESS);
                ask(Method.HOP_BY_HOP);
            }
        } else {
            finish(Finding.failure(source, Cause.NONE, code, List.of()));
        }
        return true;
    }

    private void timedOut() {
        switch (asked) {
            case ONE_PASS -> {
                fellBack = true;
                ask(Method.HOP_BY_HOP);
            }
            case HOP_BY_HOP ->
                Objects.<Runnable>requireNonNullElse(ifSilentAgain, () -> ask(Method.ECHO))
                        .run();
            case ECHO -> reached(Hop.SILENT, false);
        }
    }

    private void reached(Hop hop, boolean isEnd) {
        List<InetAddress> loop = hops.stream()
                .filter(earlier -> earlier.address().isPresent())
                .dropWhile(earlier -> hop.address().isEmpty() || hop.contradicts(earlier))
                .flatMap(earlier -> earlier.address().stream())
                .toList();
        ifSilentAgain = null;
        hops.add(hop);
        nextLabel = hop.outLabel();
        if (!loop.isEmpty()) {
            finish(new Finding(Outcome.LOOP, hop.address(), Cause.NONE, 0, List.of(), loop));
        } else if (target.equals(farEnd) ? isEnd : hop.address().equals(Optional.of(target))) {
            finish(hops.stream()
                    .filter(passed -> passed.answer() != Hop.Answer.ANSWERED)
                    .findFirst()
                    .map(silent -> Finding.of(Outcome.SILENT_HOP, silent.address()))
                    .orElse(Finding.of(Outcome.SUCCESS, hop.address())));
        } else if (isEnd) {
            finish(Finding.failure(hop.address(), Cause.NONE, 0, List.of()));
        } else if (hops.size() == LabelEntry.MAX_TTL
                || hops.reversed().stream().takeWhile(Hop.SILENT::equals).count() == MAX_SILENT) {
            while (!hops.isEmpty() && hops.getLast().equals(Hop.SILENT)) {
                hops.removeLast();
            }
            finish(Finding.of(
                    Outcome.BROKEN,
                    hops.isEmpty() ? Optional.empty() : hops.getLast().address()));
        } else {
            ask(method == Method.ECHO ? Method.ECHO : Method.HOP_BY_HOP);
        }
    }

    private void finish(Finding finding) {
        end();
        boolean whole = finding.outcome() == Outcome.SUCCESS && target.equals(farEnd) && !hops.isEmpty();
        List<Hop> route = List.copyOf(hops);
        long now = scheduler.readClock();
        TraceResult result = new TraceResult(
                method,
                target,
                requests.isSchedule(listener),
                fellBack,
                finding,
                route,
                whole && requests.learn(route),
                Duration.ofNanos(now - startedAt),
                now);
        requests.publish(result);
        listener.finished(result);
    }

    @Override
    public void stop(String reason) {
        if (!ended) {
            end();
            listener.failed(reason);
        }
    }

    private void end() {
        ended = true;
        timer.cancel();
        requests.ended(handle);
    }
}
