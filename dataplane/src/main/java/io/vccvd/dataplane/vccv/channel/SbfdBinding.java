package io.vccvd.dataplane.vccv.channel;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.SbfdConfig;
import io.vccvd.dataplane.bfd.SbfdInitiator;
import io.vccvd.dataplane.bfd.SbfdReflector;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Seamless BFD on a control channel (RFC 7885): its encapsulation, and an initiator, a reflector, or both. */
final class SbfdBinding implements SbfdInitiator.Owner {
    private static final int TOS = IpPacket.NETWORK_CONTROL;

    private final ChannelTerms terms;
    private final SbfdConfig config;
    private final boolean inUdp;
    private final ChannelSender sender;
    private final Discriminators discriminators;
    private final Scheduler clock;
    private final OamCounters counters;
    private final SbfdLedger ledger;
    private final VccvEndpoint.Owner owner;
    private final @Nullable SbfdReflector reflector;
    private final @Nullable SbfdInitiator initiator;

    /** The initiator's own discriminator and UDP port, each 0 if there is no such thing. */
    private final int discriminator;

    private final int sourcePort;

    /** Without a BFD session, the initiator is the pseudowire's session, and its packets are counted as BFD's. */
    private final boolean standsForBfd;

    private BfdParameters parameters;
    private boolean ttlCheck;
    private @Nullable Authenticator authenticator;
    private Optional<BfdStatus> status = Optional.empty();

    /** The terms must have selected a type of Seamless BFD. */
    SbfdBinding(
            ChannelTerms terms,
            ChannelSettings settings,
            @Nullable Authenticator authenticator,
            ChannelSender sender,
            Discriminators discriminators,
            Scheduler scheduler,
            VccvEndpoint.Lasting lasting) {
        this.terms = terms;
        this.authenticator = authenticator;
        this.sender = sender;
        this.discriminators = discriminators;
        clock = scheduler;
        counters = lasting.counters();
        ledger = counters.sbfdLedger();
        owner = lasting.owner();
        config = terms.sbfd().orElseThrow();
        inUdp = !terms.selection().sbfd().orElseThrow().needsAch();
        standsForBfd = terms.selection().bfd().isEmpty();
        parameters = BfdBinding.parameters(settings);
        ttlCheck = settings.ttlCheck();
        reflector = config.localDiscriminator() == 0 ? null : new SbfdReflector(config.localDiscriminator());
        boolean initiates = config.remoteDiscriminator() != 0;
        discriminator = initiates ? discriminators.take() : 0;
        sourcePort = initiates && inUdp ? discriminators.takeSbfdPort() : 0;
        initiator = initiates
                ? new SbfdInitiator(
                        discriminator,
                        config.remoteDiscriminator(),
                        discriminators.firstSequence(),
                        parameters,
                        scheduler,
                        this)
                : null;
    }

    void start() {
        ledger.note(config, status, clock.now());
        if (initiator != null) {
            initiator.start();
        }
    }

    void configure(ChannelSettings next, @Nullable Authenticator nextAuthenticator) {
        parameters = BfdBinding.parameters(next);
        ttlCheck = next.ttlCheck();
        authenticator = nextAuthenticator;
        if (initiator != null) {
            initiator.configure(parameters);
        }
    }

    void stop() {
        if (initiator != null) {
            discriminators.release(discriminator);
            discriminators.releaseSbfdPort(sourcePort);
            status = Optional.of(initiator.stop());
        }
        ledger.note(SbfdConfig.NO_DISCRIMINATORS, Optional.empty(), clock.now());
    }

    /** The initiator's. */
    Optional<BfdStatus> status() {
        return status;
    }

    /** The inner source port of the initiator's requests in UDP, or 0. */
    int sourcePort() {
        return sourcePort;
    }

    /**
     * Takes an S-BFD message, and returns why it was discarded, or null.
     *
     * @param ip the headers that it came in, or null if it had none
     * @param packet where to read it into
     */
    @Nullable
    Discard receive(@Nullable IpPacket ip, ByteBuf message, BfdPacket packet) {
        if (inUdp != (ip != null)) {
            return Discard.BFD_NOT_SELECTED;
        } else if (ip != null && ip.ttl() != LabelEntry.MAX_TTL && ttlCheck) {
            return Discard.BAD_TTL;
        } else if (!packet.read(message)) {
            return Discard.BFD_INVALID;
        }
        // With UDP the port says which of the two it is for (RFC 7881 §4). Without, only the Demand bit can.
        boolean request = ip == null ? packet.isSbfdRequest() : ip.destinationPort() == BfdPacket.SBFD_UDP_PORT;
        return request ? reflect(ip, message, packet) : takeResponse(ip, message, packet);
    }

    private @Nullable Discard reflect(@Nullable IpPacket ip, ByteBuf message, BfdPacket packet) {
        if (reflector == null) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        } else if (ip != null
                && (ip.sourcePort() == BfdPacket.SBFD_UDP_PORT
                        || ip.v6() != terms.local().v6())) {
            // The first is a reflector's own packet (RFC 7881 §6). For the second there is no address to answer from.
            return Discard.UNKNOWN_PAYLOAD;
        } else if (BfdPacket.isFrom(message, discriminator) && !terms.local().equals(terms.remote())) {
            // The initiator would come Up with this end's own reflector if the network sent its packets back.
            return Discard.WRONG_SOURCE;
        }
        Discard fault = reflector.reflect(message, packet, parameters, authenticator, clock.now());
        if (fault == null) {
            ledger.count(SbfdLedger.Count.REFLECTED);
            send(
                    ip == null
                            ? sender.begin(Ach.SBFD, TOS)
                            : sender.beginReply(ip, IpPacket.UDP, TOS, LabelEntry.MAX_TTL),
                    packet,
                    authenticator == null ? 0 : authenticator.sequenceOf(message));
        }
        return fault;
    }

    private @Nullable Discard takeResponse(@Nullable IpPacket ip, ByteBuf message, BfdPacket packet) {
        if (initiator == null || (ip != null && ip.destinationPort() != sourcePort)) {
            return Discard.BFD_WRONG_DISCRIMINATOR;
        }
        Discard fault = initiator.receive(message, packet, authenticator);
        if (fault == null) {
            ledger.count(SbfdLedger.Count.RESPONSES);
        }
        if (standsForBfd) {
            counters.count(OamCounter.BFD_IN);
            if (fault != null) {
                counters.countBfdDrop(clock.now());
            }
        }
        return fault;
    }

    @Override
    public void transmit(BfdPacket request, int sequence) {
        ledger.count(SbfdLedger.Count.REQUESTS);
        if (standsForBfd) {
            counters.count(OamCounter.BFD_OUT);
        }
        send(
                inUdp ? sender.beginBfdInUdp(TOS, sourcePort, BfdPacket.SBFD_UDP_PORT) : sender.begin(Ach.SBFD, TOS),
                request,
                sequence);
    }

    private void send(ByteBuf out, BfdPacket packet, int sequence) {
        int start = out.writerIndex();
        packet.write(out);
        if (authenticator != null) {
            authenticator.sign(out, start, sequence);
        }
        if (inUdp) {
            sender.sendIp(TOS);
        } else {
            sender.send(TOS);
        }
    }

    @Override
    public void changed(BfdStatus next) {
        status = Optional.of(next);
        ledger.note(config, status, clock.now());
        owner.channelChanged();
    }
}
