package io.vccvd.dataplane.tp;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.forward.LspTraffic;
import io.vccvd.dataplane.measure.MeasuredChannel;
import io.vccvd.dataplane.pw.Counters;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.vccv.channel.OamCounter;
import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;

/** Puts loss and delay measurement (RFC 6374) on the associated channel of an LSP, at one of its ends. */
final class LspMeasurement implements MeasuredChannel {
    private final Lsp lsp;
    private final LspTraffic traffic;
    private final OamReceiver oam;
    private final Scheduler clock;

    LspMeasurement(Lsp lsp, LspTraffic traffic, OamReceiver oam, Scheduler clock) {
        this.lsp = lsp;
        this.traffic = traffic;
        this.oam = oam;
        this.clock = clock;
    }

    @Override
    public String name() {
        return lsp.status().config().name();
    }

    @Override
    public boolean isLsp() {
        return true;
    }

    @Override
    public Optional<String> obstacle() {
        Side end = lsp.end();
        if (!lsp.isEnd()) {
            return Optional.of("this node is in transit; ask one of the LSP's ends");
        }
        return end != null && end.sends() && end.receives()
                ? Optional.empty()
                : Optional.of("the LSP needs an in-label and an out-label at this end");
    }

    @Override
    public ByteBuf begin(int channelType, int trafficClass) {
        return end().isUsable()
                ? end().beginOam(channelType, LabelEntry.MAX_TTL, trafficClass << 5)
                : Unpooled.buffer();
    }

    @Override
    public void send(int trafficClass) {
        Counters counters = lsp.counters();
        if (end().isUsable()) {
            counters.oam().count(OamCounter.VCCV_OUT);
            end().tunnel().link().sendFrame(trafficClass << 5, counters.discards());
        } else {
            counters.discard(end().obstacle(), 1);
        }
    }

    @Override
    public boolean countsOctets() {
        return false;
    }

    @Override
    public long sent(boolean octets) {
        return traffic.sent();
    }

    @Override
    public long received(boolean octets) {
        return traffic.received();
    }

    @Override
    public long readyToQueryAt() {
        return lsp.requests().probes().allowedAt();
    }

    @Override
    public void queried(int bytes) {
        lsp.requests().probes().take(clock.now());
    }

    @Override
    public boolean admitsResponse(int bytes) {
        return oam.admitsMeasurement(end());
    }

    private Side end() {
        return requireNonNull(lsp.end());
    }
}
