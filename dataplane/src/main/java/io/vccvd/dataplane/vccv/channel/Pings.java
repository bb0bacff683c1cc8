package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.ping.Fec;
import io.vccvd.dataplane.ping.IcmpEcho;
import io.vccvd.dataplane.ping.LspEcho;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Pinger;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CcType;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The pings that one control channel sends: which may start, and which are running. */
final class Pings {
    private final ChannelTerms terms;
    private final ChannelSender sender;
    private final PingPolicer policer;
    private final ChannelEnd end;
    private final PingIndex index;
    private final Scheduler scheduler;
    private final Set<PingRun> running = new HashSet<>();
    private boolean enabled;

    Pings(
            ChannelTerms terms,
            ChannelSender sender,
            PingPolicer policer,
            ChannelEnd end,
            PingIndex index,
            Scheduler scheduler) {
        this.terms = terms;
        this.sender = sender;
        this.policer = policer;
        this.end = end;
        this.index = index;
        this.scheduler = scheduler;
    }

    ChannelTerms terms() {
        return terms;
    }

    ChannelSender sender() {
        return sender;
    }

    PingPolicer policer() {
        return policer;
    }

    ChannelEnd end() {
        return end;
    }

    /** False for a pseudowire that is disabled, and for a channel that is not open. */
    boolean isEnabled() {
        return enabled;
    }

    void setEnabled(boolean now) {
        enabled = now;
    }

    /** Whether the peer's label or session ID is still unknown, so that no ping can start. */
    boolean awaitsTerms() {
        return terms.header().isEmpty();
    }

    /** Why a ping cannot start, in words for the operator. Nothing is sent of a type not selected (RFC 5085 §5.3). */
    Optional<String> refusal(PingRequest request, int labelTtl) {
        CvType type = typeOf(request);
        if (!enabled) {
            return Optional.of("the pseudowire is disabled");
        } else if (awaitsTerms()) {
            return Optional.of("the pseudowire has not been signalled");
        } else if (type == CvType.LSP_PING && !terms.mpls()) {
            return Optional.of("lsp-ping is for MPLS; on L2TPv3 use icmp-ping");
        } else if (!terms.selection().cvTypes().contains(type)) {
            return Optional.of(whyNotSelected(request.type()));
        } else if (type == CvType.ICMP_PING
                && (request.replyMode() != ReplyMode.CONTROL_CHANNEL
                        || request.target().isPresent()
                        || request.withoutIp())) {
            return Optional.of("a reply mode, a FEC or doing without IP needs lsp-ping, and this is icmp-ping");
        } else if (labelTtl != LabelEntry.MAX_TTL && !terms.mpls()) {
            return Optional.of("a TTL is for MPLS; L2TPv3 has none");
        } else if (type == CvType.ICMP_PING && end.endpoint().onward().isPresent()) {
            return Optional.of("a switching PE can ping only with lsp-ping");
        } else if (type == CvType.ICMP_PING
                && labelTtl != LabelEntry.MAX_TTL
                && sender.channel() == CcType.TTL_EXPIRY) {
            return Optional.of("on the CC type ttl-expiry, a TTL needs lsp-ping");
        } else if (request.withoutIp() && !terms.sendsAch()) {
            return Optional.of("without IP, a ping needs a control word or the CC type gal");
        } else if (request.withoutIp()
                && request.replyMode() != ReplyMode.CONTROL_CHANNEL
                && request.replyMode() != ReplyMode.NO_REPLY) {
            return Optional.of("without IP, a reply can come only on the control channel");
        } else if (type == CvType.LSP_PING
                && terms.names().fec(targetOf(request), true).isEmpty()) {
            return Optional.of("the pseudowire has no name of that form");
        }
        return index.isFull() ? Optional.of("too many pings are running") : Optional.empty();
    }

    /** Starts a ping that has no {@link #refusal}. */
    PingRun start(PingRequest request, int labelTtl, Pinger.Listener listener, Duration delay) {
        Fec name = terms.names().fec(targetOf(request), true).orElseThrow();
        return start(request, new Aim(this, request, labelTtl, name, /* fixed= */ false), listener, delay);
    }

    /** The same for an LSP ping that names one segment, and is for the node at its end. */
    PingRun startAimed(PingRequest request, int labelTtl, Fec name, Pinger.Listener listener) {
        return start(request, new Aim(this, request, labelTtl, name, /* fixed= */ true), listener, Duration.ZERO);
    }

    private PingRun start(PingRequest request, Aim aim, Pinger.Listener listener, Duration delay) {
        PingRun run = new PingRun(this, request, aim, scheduler, listener);
        running.add(run);
        run.start(index.add(run), delay);
        return run;
    }

    void stopAll(String reason) {
        List.copyOf(running).forEach(run -> run.stop(Optional.of(reason)));
    }

    /** Takes the reply to an LSP ping, perhaps another pseudowire's. Returns why it was discarded, or null. */
    @Nullable
    Discard lspReplied(LspEcho reply, @Nullable IpPacket ip, int labelTtl) {
        return index.lspReplied(end, reply, ip, labelTtl);
    }

    /** The same for ICMP. */
    @Nullable
    Discard icmpReplied(ByteBuf reply) {
        int identifier = IcmpEcho.identifier(reply);
        int sequence = IcmpEcho.sequence(reply);
        for (PingRun run : running) {
            if (run.awaitsIcmp(identifier, sequence)) {
                return run.icmpReplied(end, sequence);
            }
        }
        PingRun other = index.icmpPing(identifier);
        return other == null ? Discard.UNEXPECTED_REPLY : other.icmpReplied(end, sequence);
    }

    void ended(PingRun run) {
        running.remove(run);
        index.remove(run.handle());
    }

    private CvType typeOf(PingRequest request) {
        return request.typeUnder(terms.selection());
    }

    private PingRequest.Target targetOf(PingRequest request) {
        return request.target().orElse(terms.names().usualTarget());
    }

    private String whyNotSelected(Optional<CvType> asked) {
        Capabilities ours = terms.advertised();
        String name = asked.map(type -> type == CvType.LSP_PING ? "lsp-ping" : "icmp-ping")
                .orElse("a ping type");
        String cause;
        if (!asked.map(ours::has).orElse(ours.has(CvType.LSP_PING) || ours.has(CvType.ICMP_PING))) {
            cause = "this end does not advertise it in vccv/cv-types";
        } else if (terms.received().ccMask() == 0) {
            cause = "the peer advertised no VCCV";
        } else {
            cause = "the two ends do not both have it, on a common control channel";
        }
        return name + " was not selected: " + cause;
    }
}
