package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpWriter;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One ping in progress on a control channel. It writes the probes, and judges each reply by where it arrives. */
final class PingRun implements Pinger.Sender, Pinger.Listener {
    private final PingRequest request;
    private final int labelTtl;
    private final Optional<PingRequest.Target> target;
    private final ChannelTerms terms;
    private final ChannelSender sender;
    private final PingPolicer policer;
    private final ChannelEnd end;
    private final Pinger.Listener listener;
    private final Consumer<PingRun> onEnd;
    private final Pinger pinger;

    /** Null for ICMP. */
    private final @Nullable Fec fec;

    private int handle;

    /** {@code target} is the form of name that an LSP ping uses, and is empty for ICMP. */
    PingRun(
            PingRequest request,
            int labelTtl,
            Optional<PingRequest.Target> target,
            ChannelTerms terms,
            ChannelSender sender,
            PingPolicer policer,
            ChannelEnd end,
            Scheduler scheduler,
            Pinger.Listener listener,
            Consumer<PingRun> onEnd) {
        this.request = request;
        this.labelTtl = labelTtl;
        this.target = target;
        this.terms = terms;
        this.sender = sender;
        this.policer = policer;
        this.end = end;
        this.listener = listener;
        this.onEnd = onEnd;
        fec = target.map(form -> terms.names().fec(form, true).orElseThrow()).orElse(null);
        pinger = new Pinger(request, scheduler, this, this);
    }

    void start(int givenHandle, Duration delay) {
        handle = givenHandle;
        pinger.start(delay);
    }

    void stop(Optional<String> reason) {
        pinger.stop(reason);
    }

    int handle() {
        return handle;
    }

    boolean isIcmp() {
        return fec == null;
    }

    boolean awaitsIcmp(int identifier, int sequence) {
        return isIcmp() && (handle & 0xFFFF) == identifier && pinger.awaits(sequence);
    }

    /** Returns why the reply was discarded, or null. Its identifier is weak evidence, so it must be from the right peer. */
    @Nullable
    Discard icmpReplied(ChannelEnd arrivedOn, int sequence) {
        return end.peer().equals(arrivedOn.peer()) ? replied(arrivedOn, sequence, 0) : Discard.UNEXPECTED_REPLY;
    }

    /** Returns why the reply was discarded, or null. {@code arrivedOn} is null out of band. */
    @Nullable
    Discard lspReplied(@Nullable ChannelEnd arrivedOn, LspEcho reply) {
        if (end.equals(arrivedOn) && !isReversePath(reply)) {
            return Discard.MIS_CONNECTIVITY;
        }
        boolean stray = arrivedOn != null && !end.equals(arrivedOn) && reply.returnCode() == LspEcho.EGRESS;
        if (stray && target.orElseThrow() == PingRequest.Target.STATIC_PW) {
            // RFC 6426 §3.4.3: it is dropped, and the error is reported.
            if (pinger.awaits(reply.sequence())) {
                weigh(arrivedOn, reply.returnCode());
            }
            return Discard.MIS_CONNECTIVITY;
        }
        return replied(arrivedOn, reply.sequence(), reply.returnCode());
    }

    /** Whether a reply that came in band names no other path than this one (RFC 6426 §3.4.3). */
    private boolean isReversePath(LspEcho reply) {
        Optional<Fec> outgoing = terms.names().fec(PingRequest.Target.STATIC_PW, true);
        return outgoing.isEmpty()
                || OnDemandCv.returnedBy(
                        reply,
                        outgoing.get(),
                        terms.names().fec(PingRequest.Target.STATIC_PW, false).orElseThrow());
    }

    private @Nullable Discard replied(@Nullable ChannelEnd arrivedOn, int sequence, int code) {
        if (!pinger.awaits(sequence)) {
            return Discard.UNEXPECTED_REPLY;
        }
        weigh(arrivedOn, code);
        Probe.Outcome outcome;
        if (!isIcmp() && code != LspEcho.EGRESS) {
            outcome = Probe.Outcome.ERROR;
        } else if (arrivedOn != null) {
            outcome = end.equals(arrivedOn) ? Probe.Outcome.SUCCESS : Probe.Outcome.CROSS_CONNECTED;
        } else {
            outcome = request.replyMode() == ReplyMode.CONTROL_CHANNEL
                    ? Probe.Outcome.ANSWERED_OUT_OF_BAND
                    : Probe.Outcome.SUCCESS;
        }
        pinger.replied(sequence, outcome, code);
        return null;
    }

    /** Takes a reply as evidence for or against a cross-connection. */
    private void weigh(@Nullable ChannelEnd arrivedOn, int code) {
        CrossConnectionDetector other =
                arrivedOn == null || end.equals(arrivedOn) ? null : arrivedOn.crossConnections();
        if (code == LspEcho.OTHER_LABEL) {
            end.crossConnections().wentAstray(CrossConnection.Evidence.FEC, other, 0);
        } else if (other != null) {
            end.crossConnections().wentAstray(CrossConnection.Evidence.REPLY, other, 0);
        } else if (arrivedOn != null) {
            end.crossConnections()
                    .arrivedInPlace(
                            code == LspEcho.EGRESS ? CrossConnection.Evidence.FEC : CrossConnection.Evidence.REPLY);
        }
    }

    @Override
    public long readyAt() {
        return policer.readyToSendAt();
    }

    @Override
    public int send(int sequence, int size) {
        int tos = request.trafficClass() << 5;
        boolean v6 = terms.local().v6();
        int sent;
        if (fec == null) {
            int headers = IpWriter.headerSize(v6, false);
            sent = headers
                    + IcmpEcho.writeRequest(sender.beginIcmp(tos, labelTtl), v6, handle, sequence, size - headers);
        } else if (request.withoutIp()) {
            sent = writeEcho(sender.begin(Ach.ON_DEMAND_CV, tos, labelTtl), fec, sequence, size);
        } else {
            int headers = IpWriter.headerSize(v6, true) + IpWriter.UDP_HEADER;
            sent = headers + writeEcho(sender.beginLspPing(tos, labelTtl), fec, sequence, size - headers);
        }
        sender.onRefusal(why -> pinger.refused(sequence, why));
        if (request.withoutIp()) {
            sender.send(tos);
        } else {
            sender.sendIp(tos);
        }
        policer.sent(sent);
        return sent;
    }

    private int writeEcho(ByteBuf out, Fec name, int sequence, int size) {
        int start = out.writerIndex();
        LspEcho.beginRequest(out, request.replyMode(), handle, sequence, name, System.currentTimeMillis());
        if (request.withoutIp()) {
            terms.names().node().ifPresent(node -> OnDemandCv.writeSource(out, node));
        }
        return LspEcho.pad(out, start, size);
    }

    @Override
    public void probed(Probe probe) {
        listener.probed(probe);
    }

    @Override
    public void ended(Optional<String> reason) {
        onEnd.accept(this);
        listener.ended(reason);
    }
}
