package io.vccvd.agent.managed.measure;

import io.vccvd.dataplane.measure.LossSample;
import io.vccvd.dataplane.measure.LossStatus;
import io.vccvd.yang.data.Container;

/** The packets of some intervals of loss measurement. Outbound is from this end to the peer. */
public record Losses(long samples, long sentOutbound, long lostOutbound, long sentInbound, long lostInbound) {
    public static final Losses NONE = new Losses(0, 0, 0, 0, 0);

    public static Losses of(LossStatus status) {
        return new Losses(
                status.samples(),
                status.sentOutbound(),
                status.lostOutbound(),
                status.sentInbound(),
                status.lostInbound());
    }

    public Losses plus(LossSample sample) {
        return new Losses(
                samples + 1,
                sentOutbound + sample.sentOutbound(),
                lostOutbound + sample.lostOutbound(),
                sentInbound + sample.sentInbound(),
                lostInbound + sample.lostInbound());
    }

    /** Writes the grouping loss-summary. */
    public Container.Builder fill(Container.Builder node) {
        node.set("samples", samples);
        return samples == 0 ? node : fillDirections(node);
    }

    /** Writes the grouping directions. */
    public Container.Builder fillDirections(Container.Builder node) {
        return node.child("outbound", way -> way.set("sent", sentOutbound).set("lost", lostOutbound))
                .child("inbound", way -> way.set("sent", sentInbound).set("lost", lostInbound));
    }
}
