package io.vccvd.dataplane.pw;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** The control protocols of an edge, by the kind of setup that each signals. */
final class ControlProtocols {
    private final Map<Class<? extends Setup>, ControlProtocol> bySetup = new HashMap<>();

    void add(Class<? extends Setup> kind, ControlProtocol protocol) {
        bySetup.put(kind, protocol);
    }

    ControlProtocol of(Setup setup) {
        return requireNonNull(bySetup.get(setup.getClass()), "nothing signals it");
    }

    /** Takes a session ID for a static pseudowire. A signalled one that had drawn it by chance draws another. */
    void claimSession(int id) {
        Optional.ofNullable(bySetup.get(Setup.L2tp.class)).ifPresent(l2tp -> l2tp.vacate(id));
    }
}
