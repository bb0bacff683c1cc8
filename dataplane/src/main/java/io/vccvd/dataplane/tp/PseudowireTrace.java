package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.PseudowireRoute.Verdict;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceRequest.Operation;
import io.vccvd.dataplane.tp.TraceResult.Finding;
import io.vccvd.dataplane.tp.TraceResult.Outcome;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.channel.HopProbe;
import io.vccvd.dataplane.vccv.channel.Segment;
import io.vccvd.dataplane.wire.Discard;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One trace of a pseudowire. Each switching PE gives it the name of the next segment (RFC 6073 §9.6.2.5). */
final class PseudowireTrace extends Trace implements HopProbe.Listener {
    /** The return codes which say that a request arrived with a label that is not its segment's (RFC 8029 §3.1). */
    private static final Set<Integer> WRONG_LABEL = Set.of(MultiSegment.NO_MAPPING, 5, LspEcho.OTHER_LABEL, 11);

    private final PseudowireRequests requests;
    private final LocalNode node;
    private final Segment first;
    private final int handle;
    private final boolean scheduled;
    private final PseudowireRoute.Listener listener;

    /** The names of the segments, by their numbers from 1, as far as they have been told. */
    private final Map<Integer, Fec> names = new HashMap<>();

    private Runnable cancelProbe = () -> {};

    /** Whether a node has answered over plain IP, which shows nothing of the way back. */
    private boolean heardOutOfBand;

    /** The failure of one pass, while the route up to it is being learned. */
    private @Nullable Finding retraced;

    private boolean over;

    PseudowireTrace(
            PseudowireRequests requests,
            LocalNode node,
            Scheduler scheduler,
            Segment first,
            int handle,
            TraceRequest request,
            boolean scheduled,
            PseudowireRoute.Listener listener) {
        super(scheduler, request, request.method().orElseThrow());
        this.requests = requests;
        this.node = node;
        this.first = first;
        this.handle = handle;
        this.scheduled = scheduled;
        this.listener = listener;
        names.put(1, first.name());
    }

    @Override
    InetAddress farEnd() {
        return Message.FAR_END;
    }

    @Override
    boolean isFarEnd(InetAddress address, Hop record) {
        return record.downstreamLabel() == 0;
    }

    /** Route verification has no way to leave a segment unnamed. */
    @Override
    boolean canVerify() {
        return node.verifies() && !nameOf(hops().size() + 1).equals(Fec.UNKNOWN);
    }

    @Override
    boolean retraces(Finding failure) {
        retraced = failure;
        return true;
    }

    /** One node may switch a pseudowire twice. A request that really loops arrives with the wrong name. */
    @Override
    boolean passesNodesOnce() {
        return false;
    }

    /** On CC type 3, a request that is sent beyond a silent far end would reach its customer (RFC 6073 §9.5.3). */
    @Override
    boolean mustStop(int hopsSoFar, long silent) {
        return hopsSoFar == Segment.MAX_SEGMENTS || silent == (first.channel() == CcType.TTL_EXPIRY ? 1 : MAX_SILENT);
    }

    @Override
    void sendVerification(int ttl, Operation operation, int id, InetAddress destination) {
        Tlv path = ttl == 1 ? SegmentSide.namesOf(first) : Tlv.fecs(Tlv.PSEUDOWIRE, List.of(nameOf(ttl)));
        Discard fault = Envelope.from(node.id(), request().encapsulation(), handle)
                .send(
                        new SegmentSide(first, node.config(), requests::verified),
                        ttl,
                        Message.request(operation, handle, id, node.id().address(), destination, path));
        if (fault != null) {
            first.discard(fault);
        }
    }

    @Override
    void sendEcho(int ttl, int id) {
        boolean withoutIp =
                request().method().orElseThrow() == Method.ECHO && request().encapsulation() == Encapsulation.NON_IP;
        cancelProbe = first.probe(ttl, nameOf(ttl), withoutIp, request().timeout(), this);
    }

    /** Takes a reply of route verification, and says whether it was waiting for it. */
    boolean verified(Message reply) {
        if (!awaitsVerification(reply.id()) || reply.lsp().isPresent()) {
            return false;
        }
        int number = hops().size() + (reply.failed() ? 2 : 1);
        for (Tlv tlv : reply.tlvs()) {
            if (tlv.type() == Tlv.RECORD_ROUTE) {
                number++;
            } else if (tlv.type() == Tlv.NEXT_SEGMENT && !(reply.failed() && isInOnePass())) {
                names.put(number, tlv.asFecs().getFirst());
            }
        }
        return verifiedBy(reply);
    }

    @Override
    public void answered(HopProbe.Answer answer) {
        int number = answer.labelTtl();
        if (answer.isSilence() || !answer.inBand()) {
            heardOutOfBand |= !answer.isSilence();
            timedOut();
            return;
        }
        if (answer.isFromTransit()) {
            names.put(number + 1, answer.next());
        }
        names.put(number, answer.asked());
        echoed(answer.code(), answer.node().or(() -> nameOf(number).receiver()), 0, 0);
    }

    @Override
    public void failed(String reason) {
        stop(reason);
    }

    /** Silence blames a segment only if nothing else shows that it may be the node that does not answer. */
    @Override
    void finish(Finding finding) {
        end();
        if (finding.outcome() != Outcome.BROKEN) {
            publish(finding);
        } else if (heardOutOfBand
                || requests.isBfdUp()
                || requests.neverAnswers(hops().size() + 1)
                || hops().size() == Segment.MAX_SEGMENTS
                || (first.channel() == CcType.ROUTER_ALERT && !hops().isEmpty())) {
            publishSilence(true);
        } else if (first.channel() == CcType.TTL_EXPIRY && !hops().isEmpty()) {
            publishSilence(false);
        } else {
            cancelProbe = first.pingByIcmp(request().timeout(), this::publishSilence);
        }
    }

    private void publishSilence(boolean excused) {
        publish(
                excused
                        ? Finding.of(Outcome.SILENT_HOP, Optional.empty())
                        : Finding.of(
                                Outcome.BROKEN,
                                hops().isEmpty()
                                        ? Optional.empty()
                                        : hops().getLast().address()),
                parts -> add(parts, Optional.empty(), excused ? Verdict.UNKNOWN : Verdict.BROKEN));
    }

    /** A fault that only one pass can find still stands when each hop has answered by itself. */
    private void publish(Finding finding) {
        if (finding.outcome() == Outcome.FAILURE) {
            publish(finding, parts -> addFailure(parts, finding));
        } else {
            publish(finding.outcome() == Outcome.SUCCESS && retraced != null ? retraced : finding, _ -> {});
        }
    }

    /** {@code beyond} adds the segments that follow those of the hops. */
    private void publish(Finding finding, Consumer<List<PseudowireRoute.Part>> beyond) {
        if (close()) {
            boolean arrived = finding.outcome() == Outcome.SUCCESS;
            InetAddress target = request()
                    .target()
                    .or(() -> finding.node().filter(_ -> arrived))
                    .orElse(Message.ANY_NODE);
            List<Fec> passed = IntStream.rangeClosed(1, hops().size())
                    .mapToObj(this::nameOf)
                    .toList();
            PseudowireRoute route = new PseudowireRoute(
                    result(
                            finding,
                            target,
                            scheduled,
                            hops -> requests.learn(
                                    hops, passed, request().method().orElseThrow() != Method.ECHO)),
                    parts(beyond));
            requests.publish(route);
            listener.finished(route);
        }
    }

    private List<PseudowireRoute.Part> parts(Consumer<List<PseudowireRoute.Part>> beyond) {
        List<PseudowireRoute.Part> parts = new ArrayList<>();
        for (Hop hop : hops()) {
            add(parts, hop.address(), hop.answer() == Hop.Answer.SILENT ? Verdict.UNKNOWN : Verdict.WORKS);
        }
        beyond.accept(parts);
        return List.copyOf(parts);
    }

    private void addFailure(List<PseudowireRoute.Part> parts, Finding finding) {
        if (finding.cause() == Cause.NONE && finding.returnCode() == 0) {
            // The far end was passed already, and is not the target.
            return;
        }
        int number = parts.size() + 1;
        if (isOfTheWayOnward(finding)) {
            add(parts, finding.node(), Verdict.WORKS);
            add(parts, Optional.empty(), nameOf(number + 1).equals(Fec.UNKNOWN) ? Verdict.UNKNOWN : Verdict.BROKEN);
        } else {
            boolean misconnected = finding.cause() == Cause.LSP_NOT_FOUND
                    || (WRONG_LABEL.contains(finding.returnCode())
                            && !nameOf(number).equals(Fec.UNKNOWN));
            add(parts, finding.node(), misconnected ? Verdict.BROKEN : Verdict.UNKNOWN);
        }
    }

    private static boolean isOfTheWayOnward(Finding finding) {
        return finding.returnCode() == MultiSegment.NO_FORWARDING
                || finding.cause().isOfDirections();
    }

    /** The addresses in a segment's name come first, since a node's own may be that of another of its segments. */
    private void add(List<PseudowireRoute.Part> parts, Optional<InetAddress> farNode, Verdict verdict) {
        Fec name = nameOf(parts.size() + 1);
        Fec ends = parts.isEmpty() ? first.plainName() : name;
        parts.add(new PseudowireRoute.Part(
                name.describe(),
                ends.sender().or(() -> parts.getLast().to()),
                ends.receiver().or(() -> farNode),
                verdict));
    }

    private Fec nameOf(int number) {
        return names.getOrDefault(number, Fec.UNKNOWN);
    }

    void stop(String reason) {
        end();
        if (close()) {
            cancelProbe.run();
            listener.failed(reason);
        }
    }

    /** Says whether the listener has yet to hear of the end. */
    private boolean close() {
        boolean open = !over;
        over = true;
        requests.ended(handle);
        return open;
    }
}
