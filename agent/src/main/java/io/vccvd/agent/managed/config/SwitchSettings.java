package io.vccvd.agent.managed.config;

import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.SwitchRules;
import io.vccvd.dataplane.service.SwitchConfig;
import io.vccvd.yang.data.Container;

/** Reads the switches of a configuration, and keeps their references true. */
final class SwitchSettings {
    private SwitchSettings() {}

    static SwitchConfig of(Container entry) {
        return new SwitchConfig(entry.text("name"), entry.text("a"), entry.text("z"));
    }

    /** A root in which the switch that has a pseudowire in the running configuration calls it by a new name. */
    static Container withSegmentRenamed(Configuration running, Container root, String oldName, String newName) {
        return SwitchRules.switchOf(running.validated(), oldName)
                .map(entry -> entry.toBuilder()
                        .set(entry.text("a").equals(oldName) ? "a" : "z", newName)
                        .build())
                .map(entry -> root.toBuilder()
                        .list(SwitchRules.LIST, list -> list.with(entry))
                        .build())
                .orElse(root);
    }
}
