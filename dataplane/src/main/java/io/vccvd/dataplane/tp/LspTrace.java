package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.ping.DownstreamMapping;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.tp.TraceRequest.Method;
import io.vccvd.dataplane.tp.TraceRequest.Operation;
import io.vccvd.dataplane.tp.TraceResult.Finding;
import io.vccvd.dataplane.wire.IpPacket;
import java.net.InetAddress;
import java.util.Optional;
import java.util.stream.IntStream;

/** One trace of an LSP. */
final class LspTrace extends Trace implements Requests.Run {
    private final Requests requests;
    private final LocalNode node;
    private final LspId lsp;
    private final int firstLabel;
    private final int handle;
    private final TraceResult.Listener listener;
    private final Envelope envelope;

    LspTrace(
            Requests requests,
            LocalNode node,
            Scheduler scheduler,
            LspId lsp,
            int firstLabel,
            int handle,
            TraceRequest request,
            Method method,
            TraceResult.Listener listener) {
        super(scheduler, request, method);
        this.requests = requests;
        this.node = node;
        this.lsp = lsp;
        this.firstLabel = firstLabel;
        this.handle = handle;
        this.listener = listener;
        envelope = Envelope.from(lsp.source().node(), request.encapsulation(), handle);
    }

    @Override
    InetAddress farEnd() {
        return lsp.destination().node().address();
    }

    @Override
    boolean isFarEnd(InetAddress address, Hop record) {
        return address.equals(farEnd()) && record.downstreamLabel() == 0;
    }

    @Override
    void sendVerification(int ttl, Operation operation, int id, InetAddress destination) {
        requests.send(side -> envelope.send(side, ttl, Message.request(operation, handle, id, lsp, destination)));
    }

    @Override
    void sendEcho(int ttl, int id) {
        awaitReply();
        requests.send(side -> envelope.sendEcho(side, false, ttl, IpPacket.NETWORK_CONTROL, Side.NO_LIMIT, out -> {
            LspEcho.beginRequest(out, ReplyMode.CONTROL_CHANNEL, handle, id, lsp.fec(), System.currentTimeMillis());
            OnDemandCv.writeSource(out, lsp.source().node());
            DownstreamMapping.write(
                    out, DownstreamMapping.DETAILED, node.config().mtu(), nextLabel());
        }));
    }

    /** The label with which the next hop should be reached, or 0 if that is not known. */
    private int nextLabel() {
        return hops().isEmpty() ? firstLabel : hops().getLast().outLabel();
    }

    @Override
    public boolean verified(Message reply) {
        boolean aboutThis =
                reply.pseudowire().isEmpty() && reply.lsp().map(lsp::equals).orElse(true);
        return awaitsVerification(reply.id()) && aboutThis && verifiedBy(reply);
    }

    @Override
    public boolean echoed(LspEcho reply, Optional<InetAddress> source) {
        if (!awaitsEcho(reply.sequence())) {
            return false;
        }
        int code = reply.returnCode();
        int outLabel = IntStream.of(DownstreamMapping.DETAILED, DownstreamMapping.DEPRECATED)
                .map(type -> reply.value(type)
                        .map(value -> DownstreamMapping.label(type, value))
                        .orElse(0))
                .max()
                .orElseThrow();
        echoed(code, code == LspEcho.EGRESS ? source.or(() -> Optional.of(farEnd())) : source, nextLabel(), outLabel);
        return true;
    }

    @Override
    void finish(Finding finding) {
        end();
        requests.ended(handle);
        TraceResult result = result(finding, target(), requests.isSchedule(listener), requests::learn);
        requests.publish(result);
        listener.finished(result);
    }

    @Override
    public void stop(String reason) {
        if (end()) {
            requests.ended(handle);
            listener.failed(reason);
        }
    }
}
