package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceRequest.Operation;
import io.vccvd.dataplane.tp.TraceResult.Finding;
import io.vccvd.dataplane.tp.TraceResult.Outcome;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One trace of an LSP or a pseudowire. Each time-out leads to a plainer question: from one pass to one hop, and from that
 * hop's route verification to its echo, which names a node that has the function off. A subclass sends the requests.
 */
abstract class Trace {
    /** After this many silent hops in a row, the path is taken to end before them. */
    static final int MAX_SILENT = 3;

    /** "Upstream interface index unknown" and "label switched with FEC change" are no faults of the path. */
    private static final Set<Integer> PASSED_ON = Set.of(6, LspEcho.SWITCHED, 15);

    private final Scheduler scheduler;
    private final TraceRequest request;
    private final Method method;
    private final Timer timer;
    private final long startedAt;
    private final List<Hop> hops = new ArrayList<>();

    /** The kind of the request that is outstanding, and its number. */
    private Method asked;

    private int id;
    private boolean fellBack;
    private boolean ended;
    private @Nullable Runnable ifSilentAgain;

    Trace(Scheduler scheduler, TraceRequest request, Method method) {
        this.scheduler = scheduler;
        this.request = request;
        this.method = method;
        asked = method;
        timer = scheduler.silenceTimer(this::timedOut);
        startedAt = scheduler.readClock();
    }

    /** The address that stands for the far end. */
    abstract InetAddress farEnd();

    /** Whether a node that recorded itself so is the far end. */
    abstract boolean isFarEnd(InetAddress node, Hop record);

    abstract void sendVerification(int ttl, Operation operation, int id, InetAddress destination);

    /** Sends an echo request, and sees to it that {@link #echoed} or {@link #timedOut} follows. */
    abstract void sendEcho(int ttl, int id);

    /** Ends the trace with {@link #result}. */
    abstract void finish(Finding finding);

    /** Whether the next hop can be sent route verification. */
    boolean canVerify() {
        return true;
    }

    /** Whether one pass's failure is to be looked for again hop by hop, to learn the route up to it. */
    boolean retraces(Finding failure) {
        return false;
    }

    /** Whether a node that is met twice shows a loop. */
    boolean passesNodesOnce() {
        return true;
    }

    /** Whether it must not go beyond the hops so far, of which the last so many were silent. */
    boolean mustStop(int hopsSoFar, long silent) {
        return hopsSoFar == LabelEntry.MAX_TTL || silent == MAX_SILENT;
    }

    final void start() {
        ask(method);
    }

    final TraceRequest request() {
        return request;
    }

    final InetAddress target() {
        return request.target().orElse(farEnd());
    }

    /** A live view of the hops that have been passed. */
    final List<Hop> hops() {
        return Collections.unmodifiableList(hops);
    }

    final void awaitReply() {
        timer.set(scheduler.now() + request.timeout().toNanos());
    }

    private void ask(Method kind) {
        asked = canVerify() ? kind : Method.ECHO;
        id++;
        int ttl = hops.size() + 1;
        timer.cancel();
        if (asked == Method.ECHO) {
            sendEcho(ttl, id);
            return;
        }
        awaitReply();
        if (asked == Method.ONE_PASS) {
            sendVerification(1, request.operation(), id, target());
        } else {
            sendVerification(ttl, Operation.RECORD, id, Message.ANY_NODE);
        }
    }

    final boolean awaitsVerification(int number) {
        return asked != Method.ECHO && number == id;
    }

    final boolean isInOnePass() {
        return asked == Method.ONE_PASS;
    }

    final boolean awaitsEcho(int number) {
        return asked == Method.ECHO && number == id;
    }

    /** Takes the reply that it {@link #awaitsVerification awaits}, and says whether it is from the right node. */
    final boolean verifiedBy(Message reply) {
        Optional<InetAddress> source = reply.address(Tlv.SOURCE);
        // Records mean something only in a positive reply (§4.4).
        List<Hop> records = reply.all(Tlv.RECORD_ROUTE).map(Tlv::asHop).toList();
        if (reply.failed()) {
            Finding failure = Finding.failure(
                    source,
                    reply.cause(),
                    0,
                    reply.unknown().stream().map(Tlv::type).toList());
            if (asked == Method.ONE_PASS && retraces(failure)) {
                ask(Method.HOP_BY_HOP);
            } else {
                finish(failure);
            }
        } else if (asked == Method.HOP_BY_HOP) {
            Hop hop = records.isEmpty() ? Hop.recorded(source.orElseThrow(), 0, 0) : records.getLast();
            reached(hop, isFarEnd(source.orElseThrow(), hop));
        } else if (source.equals(Optional.of(target())) || target().equals(Message.FAR_END)) {
            hops.addAll(records);
            finish(Finding.of(Outcome.SUCCESS, source));
        } else {
            return false;
        }
        return true;
    }

    /** Takes the reply to the echo request. A label is 0 if it is not known. */
    final void echoed(int code, Optional<InetAddress> source, int inLabel, int outLabel) {
        boolean enough = method == Method.ECHO || !canVerify();
        Hop hop = new Hop(source, enough ? Hop.Answer.ANSWERED : Hop.Answer.ECHO_ONLY, inLabel, 0, outLabel);
        if (code != LspEcho.EGRESS && !PASSED_ON.contains(code)) {
            finish(Finding.failure(source, Cause.NONE, code, List.of()));
        } else if (enough) {
            reached(hop, code == LspEcho.EGRESS);
        } else {
            // The node is there, so its verification may only have been lost.
            ifSilentAgain = () -> reached(hop, code == LspEcho.EGRESS);
            ask(Method.HOP_BY_HOP);
        }
    }

    final void timedOut() {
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
                .filter(earlier -> passesNodesOnce() && earlier.address().isPresent())
                .dropWhile(earlier -> hop.address().isEmpty() || hop.contradicts(earlier))
                .flatMap(earlier -> earlier.address().stream())
                .toList();
        ifSilentAgain = null;
        hops.add(hop);
        if (!loop.isEmpty()) {
            finish(new Finding(Outcome.LOOP, hop.address(), Cause.NONE, 0, List.of(), loop));
        } else if (target().equals(farEnd()) ? isEnd : hop.address().equals(Optional.of(target()))) {
            finish(hops.stream()
                    .filter(passed -> passed.answer() != Hop.Answer.ANSWERED)
                    .findFirst()
                    .map(silent -> Finding.of(Outcome.SILENT_HOP, silent.address()))
                    .orElse(Finding.of(Outcome.SUCCESS, hop.address())));
        } else if (isEnd) {
            finish(Finding.failure(hop.address(), Cause.NONE, 0, List.of()));
        } else if (mustStop(
                hops.size(),
                hops.reversed().stream().takeWhile(Hop.SILENT::equals).count())) {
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

    /**
     * What it has found.
     *
     * @param learn takes the route if that is whole, and says whether it is another than before
     */
    final TraceResult result(Finding finding, InetAddress target, boolean scheduled, Predicate<List<Hop>> learn) {
        boolean whole = finding.outcome() == Outcome.SUCCESS && target().equals(farEnd()) && !hops.isEmpty();
        List<Hop> route = List.copyOf(hops);
        long now = scheduler.readClock();
        return new TraceResult(
                method,
                target,
                scheduled,
                fellBack,
                finding,
                route,
                whole && learn.test(route),
                Duration.ofNanos(now - startedAt),
                now);
    }

    /** Stops waiting for replies, and says whether it was still running. */
    final boolean end() {
        boolean running = !ended;
        ended = true;
        timer.cancel();
        return running;
    }
}
