package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.MultiSegment;
import io.vccvd.dataplane.ping.OnDemandCv;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.IpWriter;
import io.vccvd.dataplane.wire.NodeId;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One ping in progress on a control channel. It writes the probes, and judges each reply by where it arrives. */
final class PingRun implements Pinger.Sender, Pinger.Listener {
    private final PingRequest request;
    private final boolean icmp;
    private final Aim aim;
    private final Pings pings;
    private final ChannelTerms terms;
    private final ChannelSender sender;
    private final ChannelEnd end;
    private final Pinger.Listener listener;
    private final Pinger pinger;
    private int handle;
    private HopProbe.@Nullable Answer lastAnswer;

    PingRun(Pings pings, PingRequest request, Aim aim, Scheduler scheduler, Pinger.Listener listener) {
        this.pings = pings;
        this.request = request;
        this.aim = aim;
        this.listener = listener;
        terms = pings.terms();
        sender = pings.sender();
        end = pings.end();
        icmp = request.typeUnder(terms.selection()) == CvType.ICMP_PING;
        pinger = new Pinger(request, scheduler, this, this);
    }

    void start(int givenHandle, Duration delay) {
        handle = givenHandle;
        if (aim.needsSearch(icmp)) {
            aim.search(this::aimed);
        } else {
            pinger.start(delay);
        }
    }

    private void aimed(Optional<String> failure) {
        if (failure.isPresent()) {
            stop(failure);
        } else {
            pinger.resume();
        }
    }

    /** For a ping whose aim is fixed: its latest reply, or silence. */
    HopProbe.Answer lastAnswer() {
        return lastAnswer != null
                ? lastAnswer
                : new HopProbe.Answer(aim.ttl(), aim.fec(), 0, Optional.empty(), Fec.UNKNOWN, false);
    }

    void stop(Optional<String> reason) {
        pinger.stop(reason);
    }

    int handle() {
        return handle;
    }

    boolean isIcmp() {
        return icmp;
    }

    boolean awaitsIcmp(int identifier, int sequence) {
        return isIcmp() && (handle & 0xFFFF) == identifier && pinger.awaits(sequence);
    }

    /** Returns why the reply was discarded, or null. Its identifier is weak evidence, so it must be from the right peer. */
    @Nullable
    Discard icmpReplied(ChannelEnd arrivedOn, int sequence) {
        return end.peer().equals(arrivedOn.peer()) ? replied(arrivedOn, sequence, 0) : Discard.UNEXPECTED_REPLY;
    }

    /**
     * Returns why the reply was discarded, or null.
     *
     * @param arrivedOn null out of band
     * @param ip the packet that held it, if it came in band and in IP
     */
    @Nullable
    Discard lspReplied(@Nullable ChannelEnd arrivedOn, LspEcho reply, @Nullable IpPacket ip, int labelTtl) {
        int code = reply.returnCode();
        boolean inPlace = end.equals(arrivedOn);
        if (inPlace && !isReversePath(reply)) {
            return Discard.MIS_CONNECTIVITY;
        }
        boolean awaited = pinger.awaits(reply.sequence());
        if (awaited && aim.isFixed()) {
            lastAnswer = new HopProbe.Answer(
                    aim.ttl(),
                    aim.fec(),
                    arrivedOn == null || inPlace ? code : LspEcho.OTHER_LABEL,
                    ip != null
                            ? Optional.of(ip.source())
                            : OnDemandCv.source(reply).map(NodeId::address),
                    MultiSegment.nextSegment(reply),
                    arrivedOn != null);
        }
        if (arrivedOn != null && !inPlace && code == LspEcho.EGRESS && isAimedAtStaticName()) {
            // RFC 6426 §3.4.3: it is dropped, and the error is reported.
            if (awaited) {
                weigh(arrivedOn, code);
            }
            return Discard.MIS_CONNECTIVITY;
        }
        if (awaited && (inPlace || arrivedOn == null) && aim.missed(reply.sequence(), code, labelTtl)) {
            pinger.hold(reply.sequence());
            aim.search(this::aimed);
            return null;
        }
        return replied(arrivedOn, reply.sequence(), code);
    }

    private boolean isAimedAtStaticName() {
        return terms.names().fec(PingRequest.Target.STATIC_PW, true).equals(Optional.of(aim.fec()));
    }

    /** Whether a reply that came in band names no other path than this one (RFC 6426 §3.4.3). */
    private boolean isReversePath(LspEcho reply) {
        Optional<Fec> outgoing = terms.names().fec(PingRequest.Target.STATIC_PW, true);
        return outgoing.isEmpty()
                || (aim.fec().isEndToEnd() && !isAimedAtStaticName())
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
        if (!icmp && code != LspEcho.EGRESS && !(code == LspEcho.SWITCHED && aim.acceptsTransit())) {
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
        } else if (arrivedOn != null && !mayBeFromTransit(code)) {
            boolean named = code == LspEcho.EGRESS && !aim.fec().equals(Fec.UNKNOWN);
            end.crossConnections()
                    .arrivedInPlace(named ? CrossConnection.Evidence.FEC : CrossConnection.Evidence.REPLY);
        }
    }

    /** A switching PE's reply says nothing of the segments beyond it. */
    private boolean mayBeFromTransit(int code) {
        return icmp ? aim.acceptsTransit() : code == LspEcho.SWITCHED || code == MultiSegment.NO_FORWARDING;
    }

    @Override
    public long readyAt() {
        return pings.policer().readyToSendAt();
    }

    @Override
    public int send(int sequence, int size) {
        int tos = request.trafficClass() << 5;
        boolean v6 = terms.local().v6();
        int labelTtl = aim.ttl();
        int sent;
        if (icmp) {
            int headers = IpWriter.headerSize(v6, false);
            sent = headers
                    + IcmpEcho.writeRequest(sender.beginIcmp(tos, labelTtl), v6, handle, sequence, size - headers);
        } else if (request.withoutIp()) {
            sent = writeEcho(sender.begin(Ach.ON_DEMAND_CV, tos, labelTtl), sequence, size);
        } else {
            int headers = IpWriter.headerSize(v6, true) + IpWriter.UDP_HEADER;
            sent = headers + writeEcho(sender.beginLspPing(tos, labelTtl), sequence, size - headers);
        }
        sender.onRefusal(why -> pinger.refused(sequence, why));
        if (request.withoutIp()) {
            sender.send(tos);
        } else {
            sender.sendIp(tos);
        }
        pings.policer().sent(sent);
        return sent;
    }

    private int writeEcho(ByteBuf out, int sequence, int size) {
        int start = out.writerIndex();
        LspEcho.beginRequest(out, request.replyMode(), handle, sequence, aim.fec(), System.currentTimeMillis());
        if (request.withoutIp()) {
            terms.names().node().ifPresent(node -> OnDemandCv.writeSource(out, node));
        }
        if (aim.tellsTtl()) {
            MultiSegment.writeTtl(out, aim.ttl());
        }
        return LspEcho.pad(out, start, size);
    }

    @Override
    public void probed(Probe probe) {
        if (!icmp && probe.outcome() == Probe.Outcome.TIMEOUT) {
            aim.lost();
        }
        listener.probed(probe);
    }

    @Override
    public void ended(Optional<String> reason) {
        aim.cancel();
        pings.ended(this);
        listener.ended(reason);
    }
}
