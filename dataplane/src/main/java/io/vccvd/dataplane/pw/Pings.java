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
import io.vccvd.dataplane.pw.CrossConnection.Evidence;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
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
    /** A periodic ping that was failing starts again within this time, however long its interval. */
    private static final Duration RETRY_SPREAD = Duration.ofSeconds(1);

    /** It has the FECs by which the peer may name this pseudowire. */
    final Responder responder;

    private final Connection connection;
    private final ProviderEdge edge;
    private final PwFecs names;
    private final Set<Run> running = new HashSet<>();
    private @Nullable Run periodic;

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
        responder.names().forEach(name -> edge.pingIndex.name(name, connection));
        restartPeriodic();
    }

    void close() {
        responder.names().forEach(edge.fecs::remove);
        responder.names().forEach(name -> edge.pingIndex.unname(name, connection));
        List.copyOf(running)
                .forEach(run -> run.pinger.stop(Optional.of("the pseudowire was deleted, or set up again")));
    }

    /** Whether the periodic ping has lost as many probes in a row as its threshold, and has had no success since. */
    boolean failing() {
        return connection.pseudowire.pingFailing;
    }

    /** A failure outlives an edit or a reset: only a reply shows that it is over. */
    void restartPeriodic() {
        if (periodic != null) {
            periodic.pinger.stop(Optional.empty());
            periodic = null;
        }
        Pseudowire pseudowire = connection.pseudowire;
        pseudowire.pingAnswered = false;
        Optional<PeriodicPing> wanted = connection.config().periodicPing();
        wanted.ifPresent(ping -> {
            PingRequest request = PingRequest.of(Long.MAX_VALUE, ping.interval(), ping.timeout());
            if (refusal(request).isEmpty()) {
                // Pseudowires that are configured together do not ping together.
                long spread = Math.min(ping.interval().toNanos(), failing() ? RETRY_SPREAD.toNanos() : Long.MAX_VALUE);
                periodic = new Run(request, new Watch(ping.lossThreshold()))
                        .start(Duration.ofNanos(edge.scheduler.random().nextLong(spread)));
            }
        });
        boolean awaitsSignalling = wanted.isPresent() && connection.config().enabled() && connection.terms.isEmpty();
        pseudowire.pingFailing &= periodic != null || awaitsSignalling;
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
        return edge.pingIndex.isFull() ? Optional.of("too many pings are running") : Optional.empty();
    }

    /** Whether a reply that came in band names no other path than this one (RFC 6426 §3.4.3). */
    private boolean isReversePath(LspEcho reply) {
        return !(connection.config().identity().orElse(null) instanceof Identity.MplsTp ends)
                || OnDemandCv.returnedBy(reply, PwFecs.staticFec(ends, true), PwFecs.staticFec(ends, false));
    }

    /** Takes an ICMP reply, and returns why it was discarded, or null. */
    @Nullable
    Discard icmpReplied(int identifier, int sequence) {
        for (Run run : running) {
            if (run.fec == null && (run.handle & 0xFFFF) == identifier && run.pinger.awaits(sequence)) {
                return run.replied(connection, sequence, 0);
            }
        }
        // Sixteen bits are weak evidence, so the reply must also be from that ping's peer.
        Run other = edge.pingIndex.icmpPing(identifier);
        return other != null && other.peer().equals(connection.tunnel.remote)
                ? other.replied(connection, sequence, 0)
                : Discard.UNEXPECTED_REPLY;
    }

    /** One ping in progress. */
    final class Run implements Pinger.Sender, Pinger.Listener {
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
            handle = edge.pingIndex.add(this, fec == null, edge.unpredictable);
        }

        IpAddress peer() {
            return connection.tunnel.remote;
        }

        /** Takes the reply to an LSP ping. {@code arrivedOn} is null out of band. Returns why it was discarded, or null. */
        @Nullable
        Discard replied(@Nullable Connection arrivedOn, LspEcho reply) {
            if (arrivedOn == null) {
                return replied(null, reply.sequence(), reply.returnCode());
            }
            boolean stray = !connection.equals(arrivedOn) && reply.returnCode() == LspEcho.EGRESS;
            if (stray && names.targetOf(request) == PingRequest.Target.STATIC_PW) {
                // RFC 6426 §3.4.3: it is dropped, and the error is reported.
                if (pinger.awaits(reply.sequence())) {
                    weigh(arrivedOn, reply.returnCode());
                }
                return Discard.MIS_CONNECTIVITY;
            }
            return !connection.equals(arrivedOn) || isReversePath(reply)
                    ? replied(arrivedOn, reply.sequence(), reply.returnCode())
                    : Discard.MIS_CONNECTIVITY;
        }

        private @Nullable Discard replied(@Nullable Connection arrivedOn, int sequence, int code) {
            if (!pinger.awaits(sequence)) {
                return Discard.UNEXPECTED_REPLY;
            }
            weigh(arrivedOn, code);
            Probe.Outcome outcome;
            if (fec != null && code != LspEcho.EGRESS) {
                outcome = Probe.Outcome.ERROR;
            } else if (arrivedOn != null) {
                outcome = connection.equals(arrivedOn) ? Probe.Outcome.SUCCESS : Probe.Outcome.CROSS_CONNECTED;
            } else {
                outcome = request.replyMode() == ReplyMode.CONTROL_CHANNEL
                        ? Probe.Outcome.ANSWERED_OUT_OF_BAND
                        : Probe.Outcome.SUCCESS;
            }
            pinger.replied(sequence, outcome, code);
            return null;
        }

        /** Takes a reply as evidence for or against a cross-connection. */
        private void weigh(@Nullable Connection arrivedOn, int code) {
            Pseudowire other = arrivedOn == null || connection.equals(arrivedOn) ? null : arrivedOn.pseudowire;
            if (other != null || code == LspEcho.OTHER_LABEL) {
                connection.pseudowire.inspector.wentAstray(
                        code == LspEcho.OTHER_LABEL ? Evidence.FEC : Evidence.REPLY, other, 0);
            } else if (arrivedOn != null) {
                connection.pseudowire.inspector.arrivedInPlace(code == LspEcho.EGRESS ? Evidence.FEC : Evidence.REPLY);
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
            } else if (request.withoutIp()) {
                sent = writeEcho(connection.channel.begin(Ach.ON_DEMAND_CV, tos), fec, sequence, size);
            } else {
                int headers = IpWriter.headerSize(v6, true) + IpWriter.UDP_HEADER;
                ByteBuf out = connection.channel.beginLspPing(
                        connection.tunnel.outOfBand.orElseThrow().replyPort(), tos);
                sent = headers + writeEcho(out, fec, sequence, size - headers);
            }
            connection.channel.onRefusal(connection.pseudowire.discarder.andThen(why -> pinger.refused(sequence, why)));
            if (request.withoutIp()) {
                connection.channel.send(tos);
            } else {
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
            edge.pingIndex.remove(this);
            listener.ended(reason);
        }
    }

    /** Counts the periodic ping's losses. */
    private final class Watch implements Pinger.Listener {
        private final int threshold;
        private long lastSuccess;
        private int lostInARow;

        Watch(int threshold) {
            this.threshold = threshold;
        }

        @Override
        public void probed(Probe probe) {
            boolean before = failing();
            // Some routers answer only over plain IP. That is no failure, though it proves only one direction.
            boolean inBand = probe.outcome() == Probe.Outcome.SUCCESS;
            if (inBand || probe.outcome() == Probe.Outcome.ANSWERED_OUT_OF_BAND) {
                lastSuccess = probe.sequence();
                lostInARow = 0;
                connection.pseudowire.pingAnswered = inBand;
                connection.pseudowire.pingFailing = false;
            } else if (probe.sequence() > lastSuccess) {
                lostInARow = Math.min(lostInARow + 1, threshold);
                connection.pseudowire.pingFailing |= lostInARow == threshold;
            }
            if (failing() != before) {
                connection.refresh();
            }
        }

        @Override
        public void ended(Optional<String> reason) {}
    }
}
