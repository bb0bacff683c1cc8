package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.ping.Responder;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.IpWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The pings that one connection sends, on demand and periodically, and the names that it answers to. */
final class Pings {
    /** It has the FECs by which the peer may name this pseudowire. */
    final Responder responder;

    private final Connection connection;
    private final ProviderEdge edge;
    private final PwFecs names;
    private final Set<Run> running = new HashSet<>();
    private @Nullable Run periodic;
    private int lostInARow;

    Pings(Connection connection, ProviderEdge edge) {
        this.connection = connection;
        this.edge = edge;
        names = new PwFecs(connection);
        List<Fec> ownFecs = connection.setup.isMpls()
                ? Stream.of(PingRequest.Target.values())
                        .flatMap(target -> names.fec(target, false).stream())
                        .toList()
                : List.of();
        responder = Responder.egress(
                ownFecs,
                edge.fecs,
                connection
                        .config()
                        .identity()
                        .map(name -> name instanceof Identity.MplsTp ends ? ends.localNode() : null));
    }

    void open() {
        responder.names().forEach(edge.fecs::add);
        restartPeriodic();
    }

    void close() {
        responder.names().forEach(edge.fecs::remove);
        List.copyOf(running)
                .forEach(run -> run.pinger.stop(Optional.of("the pseudowire was deleted, or set up again")));
    }

    /** Whether the periodic ping has lost as many probes in a row as its threshold. */
    boolean failing() {
        return connection
                .config()
                .periodicPing()
                .filter(ping -> lostInARow >= ping.lossThreshold())
                .isPresent();
    }

    void restartPeriodic() {
        if (periodic != null) {
            periodic.pinger.stop(Optional.empty());
            periodic = null;
        }
        lostInARow = 0;
        connection.config().periodicPing().ifPresent(ping -> {
            PingRequest request = PingRequest.of(Long.MAX_VALUE, ping.interval(), ping.timeout());
            if (refusal(request).isEmpty()) {
                // Pseudowires that are configured together do not ping together.
                periodic = new Run(request, new Watch())
                        .start(Duration.ofNanos(
                                edge.scheduler.random().nextLong(ping.interval().toNanos())));
            }
        });
    }

    /** Starts a ping, and returns what stops it. */
    Runnable start(PingRequest request, Pinger.Listener listener) {
        Optional<String> refusal = refusal(request);
        if (refusal.isPresent()) {
            listener.ended(refusal);
            return () -> {};
        }
        Run run = new Run(request, listener).start(Duration.ZERO);
        return () -> run.pinger.stop(Optional.of("it was cancelled"));
    }

    /** Nothing is sent of a type that was not selected (RFC 5085 §5.3). */
    private Optional<String> refusal(PingRequest request) {
        CvType type = request.typeUnder(connection.selection);
        String name = request.type().isEmpty() ? "a ping type" : type == CvType.LSP_PING ? "lsp-ping" : "icmp-ping";
        if (!connection.config().enabled()) {
            return Optional.of("the pseudowire is disabled");
        } else if (connection.terms.isEmpty()) {
            return Optional.of("the pseudowire has not been signalled");
        } else if (type == CvType.LSP_PING && !connection.setup.isMpls()) {
            return Optional.of("lsp-ping is for MPLS; on L2TPv3 use icmp-ping");
        } else if (!connection.selection.cvTypes().contains(type)) {
            boolean ours = request.type().isEmpty()
                    ? connection.config().capabilities().has(CvType.LSP_PING)
                            || connection.config().capabilities().has(CvType.ICMP_PING)
                    : connection.config().capabilities().has(type);
            return Optional.of(name + " was not selected: "
                    + (ours
                            ? connection.terms.get().received().ccMask() == 0
                                    ? "the peer advertised no VCCV"
                                    : "the two ends do not both have it, on a common control channel"
                            : "this end does not advertise it in vccv/cv-types"));
        } else if (type == CvType.ICMP_PING
                && (request.replyMode() != ReplyMode.CONTROL_CHANNEL
                        || request.target().isPresent()
                        || request.withoutIp())) {
            return Optional.of("a reply mode, a FEC or doing without IP needs lsp-ping, and this is icmp-ping");
        } else if (request.withoutIp() && !connection.sendsAch()) {
            return Optional.of("without IP, a ping needs a control word or the CC type gal");
        } else if (request.withoutIp()
                && request.replyMode() != ReplyMode.CONTROL_CHANNEL
                && request.replyMode() != ReplyMode.NO_REPLY) {
            return Optional.of("without IP, a reply can come only on the control channel");
        } else if (type == CvType.LSP_PING
                && names.fec(names.targetOf(request), true).isEmpty()) {
            return Optional.of("the pseudowire has no name of that form");
        }
        return edge.pingers.size() < ProviderEdge.MAX_PINGS
                ? Optional.empty()
                : Optional.of("too many pings are running");
    }

    /** Whether a reply that came in band names no other path than this one (RFC 6426 §3.4.3). */
    boolean isReversePath(LspEcho reply) {
        if (reply.returnCode() == LspEcho.EGRESS && !equals(edge.returnPaths.getOrDefault(reply.handle(), this))) {
            return false;
        }
        return !(connection.config().identity().orElse(null) instanceof Identity.MplsTp ends)
                || OnDemandCv.returnedBy(reply, PwFecs.staticFec(ends, true), PwFecs.staticFec(ends, false));
    }

    /** Takes an ICMP reply, and says whether a probe was waiting for it. */
    boolean icmpReplied(int identifier, int sequence) {
        for (Run run : running) {
            if (run.fec == null && (run.handle & 0xFFFF) == identifier && run.pinger.replied(sequence, true, 0)) {
                return true;
            }
        }
        return false;
    }

    /** One ping in progress. */
    private final class Run implements Pinger.Sender, Pinger.Listener {
        final Pinger pinger;
        final int handle;

        /** Null for ICMP. */
        final @Nullable Fec fec;

        private final PingRequest request;
        private final Pinger.Listener listener;

        Run(PingRequest request, Pinger.Listener listener) {
            this.request = request;
            this.listener = listener;
            fec = request.typeUnder(connection.selection) == CvType.LSP_PING
                    ? names.fec(names.targetOf(request), true).orElseThrow()
                    : null;
            pinger = new Pinger(request, edge.scheduler, this, this);
            handle = edge.register(pinger);
            if (fec != null && names.targetOf(request) == PingRequest.Target.STATIC_PW) {
                edge.returnPaths.put(handle, Pings.this);
            }
        }

        Run start(Duration delay) {
            running.add(this);
            pinger.start(delay);
            return this;
        }

        @Override
        public long readyAt() {
            return connection.pseudowire.pingBudget.readyToSendAt();
        }

        @Override
        public int send(int sequence, int size) {
            int tos = request.trafficClass() << 5;
            boolean v6 = connection.tunnel.local.v6();
            int sent;
            if (fec == null) {
                int headers = IpWriter.headerSize(v6, false);
                sent = headers
                        + IcmpEcho.writeRequest(
                                connection.channel.beginIcmp(tos), v6, handle, sequence, size - headers);
                connection.channel.finishIp(tos);
            } else if (request.withoutIp()) {
                sent = writeEcho(connection.channel.begin(Ach.ON_DEMAND_CV, tos), fec, sequence, size);
                connection.channel.send(tos);
            } else {
                int headers = IpWriter.headerSize(v6, true) + IpWriter.UDP_HEADER;
                ByteBuf out = connection.channel.beginLspPing(
                        connection.tunnel.outOfBand.orElseThrow().replyPort(), tos);
                sent = headers + writeEcho(out, fec, sequence, size - headers);
                connection.channel.finishIp(tos);
            }
            connection.pseudowire.pingBudget.sent(sent);
            return sent;
        }

        private int writeEcho(ByteBuf out, Fec target, int sequence, int size) {
            int start = out.writerIndex();
            LspEcho.beginRequest(out, request.replyMode(), handle, sequence, target, System.currentTimeMillis());
            responder.node().filter(_ -> request.withoutIp()).ifPresent(node -> OnDemandCv.writeSource(out, node));
            return LspEcho.pad(out, start, size);
        }

        @Override
        public void probed(Probe probe) {
            listener.probed(probe);
        }

        @Override
        public void ended(Optional<String> reason) {
            running.remove(this);
            edge.pingers.remove(handle);
            edge.returnPaths.remove(handle);
            listener.ended(reason);
        }
    }

    /** Counts the periodic ping's losses. */
    private final class Watch implements Pinger.Listener {
        private long lastSuccess;

        @Override
        public void probed(Probe probe) {
            boolean before = failing();
            if (probe.outcome() == Probe.Outcome.SUCCESS) {
                lastSuccess = probe.sequence();
                lostInARow = 0;
            } else if (probe.sequence() > lastSuccess) {
                lostInARow = Math.min(lostInARow + 1, Short.MAX_VALUE);
            }
            if (failing() != before) {
                connection.refresh();
            }
        }

        @Override
        public void ended(Optional<String> reason) {}
    }
}
