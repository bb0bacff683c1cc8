package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.bfd.Authenticator;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdSession;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.MepId;
import io.vccvd.dataplane.bfd.ProactiveCv;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.Discriminators;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpPacket;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The BFD session of an LSP's end point: CC, CV and RDI (RFC 6428). */
final class LspSession implements BfdSession.Owner, ProactiveCv.Owner {
    private final ProactiveCv cv;

    private final Lsp lsp;
    private final Discriminators discriminators;
    private final int discriminator;
    private final BfdSession session;
    private @Nullable Authenticator authenticator;
    private Optional<BfdStatus> status = Optional.empty();

    LspSession(
            Lsp lsp,
            LspId outbound,
            BfdParameters parameters,
            @Nullable Authenticator authenticator,
            Discriminators discriminators,
            Scheduler scheduler) {
        this.lsp = lsp;
        this.discriminators = discriminators;
        this.authenticator = authenticator;
        discriminator = discriminators.take();
        session = new BfdSession(discriminator, parameters, scheduler, this);
        cv = new ProactiveCv(session, outbound.sourceMep(), outbound.reversed().sourceMep(), scheduler, this);
    }

    void start() {
        session.start();
        cv.start();
    }

    void configure(BfdParameters parameters, @Nullable Authenticator nextAuthenticator) {
        authenticator = nextAuthenticator;
        session.configure(parameters);
    }

    void stop() {
        discriminators.release(discriminator);
        cv.stop();
        session.stop();
    }

    Optional<BfdStatus> status() {
        return status;
    }

    Optional<String> unexpectedSource() {
        return cv.unexpectedSource();
    }

    @Nullable
    Discard receive(int channelType, ByteBuf message, BfdPacket packet) {
        return cv.receive(channelType, message, packet, authenticator);
    }

    @Override
    public void transmit(BfdPacket packet) {
        send(packet, null);
    }

    @Override
    public void transmitCv(BfdPacket packet, MepId source) {
        send(packet, source);
    }

    private void send(BfdPacket packet, @Nullable MepId source) {
        Side side = lsp.end();
        if (side != null && side.isUsable()) {
            packet.write(
                    side.beginOam(source == null ? Ach.CC : Ach.CV, LabelEntry.MAX_TTL, IpPacket.NETWORK_CONTROL),
                    authenticator,
                    source);
            lsp.counters().oam().count(OamCounter.BFD_OUT);
            side.finishOam(IpPacket.NETWORK_CONTROL);
        }
    }

    @Override
    public void changed(BfdStatus next) {
        status = Optional.of(next);
        lsp.refresh();
    }

    @Override
    public void unexpectedSourceChanged() {
        lsp.refresh();
    }
}
