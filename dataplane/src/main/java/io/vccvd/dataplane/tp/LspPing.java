package io.vccvd.dataplane.tp;

import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.time.RateLimit;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Optional;

/** One ping of an LSP (RFC 6426 §3). */
final class LspPing implements Requests.Run, Pinger.Sender, Pinger.Listener {
    private final Requests requests;
    private final RateLimit probes;
    private final Scheduler clock;
    private final int handle;
    private final PingRequest request;
    private final Envelope envelope;
    private final int ttl;
    private final Pinger.Listener listener;
    private final Pinger pinger;
    private final LspId lsp;
    private int lastSize;

    LspPing(
            Requests requests,
            RateLimit probes,
            Scheduler scheduler,
            LspId lsp,
            int handle,
            PingRequest request,
            Encapsulation encapsulation,
            int ttl,
            Pinger.Listener listener) {
        this.requests = requests;
        this.handle = handle;
        this.request = request;
        this.ttl = ttl;
        this.listener = listener;
        this.probes = probes;
        this.lsp = lsp;
        clock = scheduler;
        envelope = Envelope.from(lsp.source().node(), encapsulation, handle);
        pinger = new Pinger(request, scheduler, this, this);
    }

    void start() {
        pinger.start(Duration.ZERO);
    }

    @Override
    public long readyAt() {
        return probes.allowedAt();
    }

    @Override
    public int send(int sequence, int size) {
        probes.take(clock.now());
        requests.send(
                why -> pinger.refused(sequence, why),
                side -> envelope.sendEcho(side, false, ttl, request.trafficClass() << 5, Side.NO_LIMIT, out -> {
                    int start = out.writerIndex();
                    LspEcho.beginRequest(
                            out, request.replyMode(), handle, sequence, lsp.fec(), System.currentTimeMillis());
                    OnDemandCv.writeSource(out, lsp.source().node());
                    lastSize = envelope.ipHeaders() + LspEcho.pad(out, start, size - envelope.ipHeaders());
                }));
        return lastSize;
    }

    /** A transit node's answer is a success only where the TTL was meant to expire. */
    @Override
    public boolean echoed(LspEcho reply, Optional<InetAddress> source) {
        int code = reply.returnCode();
        return pinger.replied(
                reply.sequence(),
                code == LspEcho.EGRESS || (code == LspEcho.SWITCHED && ttl < LabelEntry.MAX_TTL),
                code);
    }

    @Override
    public void stop(String reason) {
        pinger.stop(Optional.of(reason));
    }

    @Override
    public void probed(Probe probe) {
        listener.probed(probe);
    }

    @Override
    public void ended(Optional<String> reason) {
        requests.ended(handle);
        listener.ended(reason);
    }
}
