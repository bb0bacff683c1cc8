package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.wire.Offender;
import io.vccvd.yang.data.Container;
import java.util.List;
import java.util.Optional;

/** The grouping offenders of vccvd-pw-engine. */
final class OffenderState {
    private OffenderState() {}

    /** Adds the list to a container of counters. Only the engine's list is to say whose each offender is. */
    static void fill(Container.Builder counters, List<Offender> offenders, boolean nameOwners, Uptime uptime) {
        for (Offender offender : offenders) {
            counters.entry("offender", entry -> {
                entry.set("reason", CanonicalForm.of(offender.reason()))
                        .set("slot", offender.slot())
                        .set(
                                "field",
                                Optional.of(offender.field())
                                        .filter(field -> field != Offender.Field.NONE)
                                        .map(CanonicalForm::of))
                        .set(
                                "value",
                                Optional.of(offender.value())
                                        .filter(_ -> offender.field().hasValue()))
                        .set("port", offender.port())
                        .set("peer", offender.peer().map(CanonicalForm::of))
                        .set("peer-mac", offender.mac())
                        .set("packets", offender.packets())
                        .set("last-seen", uptime.dateOf(offender.lastSeen()));
                offender.owner()
                        .filter(_ -> nameOwners)
                        .ifPresent(owner -> entry.set(owner.isLsp() ? "lsp" : "pseudowire", owner.name()));
            });
        }
    }
}
