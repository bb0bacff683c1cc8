package io.vccvd.agent.managed.config;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.LoadBalancing;
import io.vccvd.yang.data.Container;

/** Turns the settings of vccvd-pw-flows into what the engine takes. */
final class FlowSettings {
    private FlowSettings() {}

    /** Pseudowires that have the defaults share one object. */
    static LoadBalancing of(Container pseudowire) {
        LoadBalancing settings = new LoadBalancing(
                new FlowLabel(pseudowire.flag("flow-label/transmit"), pseudowire.flag("flow-label/receive")),
                CanonicalForm.parse(LoadBalancing.SourcePort.class, pseudowire.text("load-balancing/udp-source-port")),
                !pseudowire.text("load-balancing/flow-key").equals("addresses"));
        return settings.equals(LoadBalancing.DEFAULT) ? LoadBalancing.DEFAULT : settings;
    }
}
