package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Discard;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The way into an LSP that starts here. It counts each packet, and passes it to the link of the LSP's first hop. */
public class LspEgress implements Egress {
    private final FrameCounters counters;
    private @Nullable Egress firstHop;

    /** Null unless the LSP measures its loss. */
    private @Nullable LspTraffic traffic;

    protected LspEgress(FrameCounters counters) {
        this.counters = counters;
    }

    /** With null, packets are refused. */
    public final void setFirstHop(@Nullable Egress link) {
        firstHop = link;
    }

    /** Counts the LSP's traffic, both ways, from the first call on. */
    public final LspTraffic countTraffic() {
        if (traffic == null) {
            traffic = new LspTraffic();
        }
        return traffic;
    }

    /** Hears of a packet that has come out of the LSP. Its reader index is at the labels below the LSP's. */
    final void popped(ByteBuf packet) {
        if (traffic != null) {
            traffic.countReceived(packet);
        }
    }

    @Override
    public final ByteBuf begin() {
        ByteBuf out = firstHop == null ? Unpooled.buffer() : firstHop.begin();
        if (traffic != null) {
            traffic.begin(out);
        }
        return out;
    }

    /** Everything on an LSP stays in order, since its authenticated OAM has messages of two sizes in one sequence. */
    @Override
    public final void send(int tos, Consumer<Discard> refused) {
        Egress link = countOrRefuse(refused);
        if (link != null) {
            link.sendInOrder(tos, refused);
        }
    }

    @Override
    public final void sendFrame(Consumer<Discard> refused) {
        Egress link = countOrRefuse(refused);
        if (link != null) {
            link.sendFrame(refused);
        }
    }

    private @Nullable Egress countOrRefuse(Consumer<Discard> refused) {
        if (firstHop == null) {
            refused.accept(Discard.SEND_FAILED);
        } else {
            counters.count(FrameCounter.PACKETS_OUT);
            if (traffic != null) {
                traffic.countSent();
            }
        }
        return firstHop;
    }
}
