package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.yang.data.Container;
import java.util.Optional;

/**
 * How a pseudowire's flows are spread at one moment.
 *
 * @param label the directions in which a flow label is in use
 * @param remote what the peer signals of flow labels
 * @param wanted whether either end has asked for any of this
 */
public record Flows(FlowLabel label, Optional<FlowLabel> remote, boolean sourcePortPerFlow, boolean wanted) {
    public static Flows of(PseudowireStatus status) {
        LoadBalancing settings = status.config().loadBalancing();
        Optional<Terms> terms = status.negotiation().terms();
        Optional<FlowLabel> remote = status.negotiation().remote().flatMap(Negotiation.Offer::flowLabel);
        return new Flows(
                terms.map(Terms::flowLabel).orElse(FlowLabel.NONE),
                remote,
                terms.isPresent()
                        && settings.spreadsSourcePorts(
                                terms.get(), status.tunnel().transport()),
                settings.flowLabel().isUsed()
                        || remote.filter(FlowLabel::isUsed).isPresent()
                        || settings.sourcePort() == LoadBalancing.SourcePort.PER_FLOW);
    }

    void fill(Container.Builder state) {
        if (wanted) {
            state.child(
                    "flows",
                    flows -> flows.set("label-sent", label.transmit())
                            .set("label-expected", label.receive())
                            .set("remote-transmit", remote.map(FlowLabel::transmit))
                            .set("remote-receive", remote.map(FlowLabel::receive))
                            .set("source-port-per-flow", sourcePortPerFlow));
        }
    }
}
