package io.vccvd.dataplane.tp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.Counter;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.wire.Discard;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An LSP as the tunnels that ride it see it: their link, their labels, and the failure that they inherit. */
final class Carrier implements Link {
    private final Lsp lsp;
    private final Set<Tunnel> tunnels = new HashSet<>();
    private List<Integer> labels = List.of();
    private boolean carries;
    private boolean failed;

    Carrier(Lsp lsp) {
        this.lsp = lsp;
    }

    void add(Tunnel tunnel) {
        tunnels.add(tunnel);
        tell(tunnel);
    }

    void remove(Tunnel tunnel) {
        tunnels.remove(tunnel);
    }

    /** A failed LSP takes its clients down (RFC 6428 §3.7.3), but stops their frames only if it was told to. */
    void follow(LspStatus status) {
        Side end = lsp.end();
        labels = end == null || !end.sends()
                ? List.of()
                : Stream.concat(
                                end.tunnel.labels().stream(),
                                end.leg.outLabel().stream().boxed())
                        .toList();
        failed = !status.isUp();
        boolean stopped = failed
                && status.config()
                        .monitoring()
                        .filter(LspConfig.Monitoring::stopOnFailure)
                        .isPresent();
        carries = end != null && end.isUsable() && !stopped;
        tunnels.forEach(this::tell);
    }

    private void tell(Tunnel tunnel) {
        Side end = lsp.end();
        tunnel.setMtu(end == null ? OptionalInt.empty() : end.tunnel.mtu(), end != null && end.tunnel.fragments());
        tunnel.follow(labels, carries, failed);
    }

    @Override
    public ByteBuf begin() {
        Link link = link();
        return link == null ? Unpooled.buffer() : link.begin();
    }

    /** Everything on an LSP stays in order, since authenticated CC and CV differ in size and share their numbers. */
    @Override
    public void send(int tos, Consumer<Discard> refused) {
        Link link = linkOrRefuse(refused);
        if (link != null) {
            link.sendInOrder(tos, refused);
        }
    }

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        Link link = linkOrRefuse(refused);
        if (link != null) {
            link.sendFrame(refused);
        }
    }

    private @Nullable Link linkOrRefuse(Consumer<Discard> refused) {
        Link link = link();
        if (link == null) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            lsp.counters().count(Counter.PACKETS_OUT);
        }
        return link;
    }

    private @Nullable Link link() {
        Side end = lsp.end();
        return end == null || !end.isUsable() ? null : end.tunnel.link();
    }
}
