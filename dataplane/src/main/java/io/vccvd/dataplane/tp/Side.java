package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.forward.LspOamReceiver;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One leg of an LSP in service: the label that arrives from a neighbour, and the way back to that neighbour. */
final class Side implements LspOamReceiver, PathSide {
    /** The largest packet that any link takes. */
    static final int NO_LIMIT = 65_500;

    private final Lsp lsp;
    private final Tunnel tunnel;
    private final LspConfig.Leg leg;
    private final LspId inbound;
    private final LocalNode node;
    private final OamReceiver oam;
    private final Counters counters;
    private @Nullable Side onward;

    /** Hears of OAM that the link refuses. */
    private Consumer<Discard> refused;

    Side(Lsp lsp, Tunnel tunnel, LspConfig.Leg leg, LspId inbound, LocalNode node, OamReceiver oam) {
        this.lsp = lsp;
        this.tunnel = tunnel;
        this.leg = leg;
        this.inbound = inbound;
        this.node = node;
        this.oam = oam;
        counters = lsp.counters();
        refused = counters.discards();
    }

    Lsp lsp() {
        return lsp;
    }

    Tunnel tunnel() {
        return tunnel;
    }

    LspConfig.Leg leg() {
        return leg;
    }

    /** The LSP, in the direction of what arrives here. */
    LspId inbound() {
        return inbound;
    }

    @Override
    public MplsTpConfig nodeConfig() {
        return node.config();
    }

    @Override
    public boolean isEnd() {
        return lsp.isEnd();
    }

    @Override
    public @Nullable Side onward() {
        return onward;
    }

    void setOnward(@Nullable Side other) {
        onward = other;
    }

    @Override
    public @Nullable Discard receiveAfterGal(ByteBuf packet, boolean ttlExpired) {
        return oam.receive(this, ttlExpired, packet);
    }

    @Override
    public @Nullable Discard receiveAfterLabel(ByteBuf packet, boolean ttlExpired) {
        return oam.receiveIp(this, Encapsulation.IP, ttlExpired, packet);
    }

    /** Sends something whose refusal by the link, which may come later, a listener must hear of. */
    @Nullable
    Discard reportingTo(Consumer<Discard> listener, Function<Side, @Nullable Discard> sending) {
        refused = listener;
        Discard fault = sending.apply(this);
        refused = counters.discards();
        return fault;
    }

    boolean receives() {
        return leg.inLabel().isPresent();
    }

    @Override
    public int inLabel() {
        return leg.inLabel().orElse(0);
    }

    @Override
    public boolean isNamedBy(Message request) {
        return request.lsp().equals(Optional.of(inbound));
    }

    /** Under another Global_ID, a MIP can have the far end's Node_ID. */
    @Override
    public boolean isDestination(InetAddress destination) {
        return destination.equals(node.id().address())
                && (isEnd() || !destination.equals(inbound.destination().node().address()));
    }

    @Override
    public boolean verified(Message reply) {
        return lsp.requests().verified(reply);
    }

    @Override
    public boolean sends() {
        return leg.outLabel().isPresent();
    }

    /** A tunnel that has lost its transport label would show the LSP's to a router that gives it another meaning. */
    @Override
    public boolean isUsable() {
        return sends() && tunnel.isUp();
    }

    /** Why it is not usable. */
    Discard obstacle() {
        return sends() ? Discard.SEND_FAILED : Discard.LSP_INCOMPLETE;
    }

    /** Begins OAM (RFC 5586 §4.2.1.1). There must be an out-label. Append the message, then call {@link #finishOam}. */
    ByteBuf beginOam(int channelType, int ttl, int tos) {
        ByteBuf out = tunnel.link().begin();
        tunnel.psn().writeLabels(out, tos >> 5);
        out.writeInt(LabelEntry.of(leg.outLabel().getAsInt(), tos >> 5, channelType == NO_CHANNEL, ttl));
        return channelType == NO_CHANNEL
                ? out
                : out.writeInt(LabelEntry.of(LabelEntry.GAL, tos >> 5, true, 1)).writeInt(Ach.of(channelType));
    }

    void finishOam(int tos) {
        counters.oam().count(OamCounter.VCCV_OUT);
        tunnel.link().sendInOrder(tos, refused);
    }

    @Override
    public @Nullable Discard send(int channelType, int ttl, int tos, int limit, Consumer<ByteBuf> message) {
        if (!isUsable()) {
            return obstacle();
        }
        ByteBuf body = Unpooled.buffer();
        message.accept(body);
        if (body.readableBytes() + (channelType == NO_CHANNEL ? 1 : 3) * LabelEntry.SIZE > limit) {
            return Discard.TOO_BIG;
        }
        beginOam(channelType, ttl, tos).writeBytes(body);
        finishOam(tos);
        return null;
    }
}
