package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.yang.data.Container;

/** The state of a BFD session, whether a pseudowire's or an LSP's. */
public final class BfdSessionState {
    private BfdSessionState() {}

    /** What a notification has too. */
    public static void fillState(Container.Builder node, BfdStatus session) {
        node.set("local-state", CanonicalForm.of(session.state()))
                .set("local-diagnostic", CanonicalForm.of(session.diagnostic()))
                .set("remote-diagnostic", CanonicalForm.of(session.remoteDiagnostic()))
                .set("defect", CanonicalForm.of(session.defect()));
    }

    /** The timers that the session runs with, which a pseudowire may have from its profile. */
    public static Container.Builder fillSettings(Container.Builder bfd, BfdParameters settings) {
        return bfd.set("desired-min-tx-interval", settings.desiredMinTx())
                .set("required-min-rx-interval", settings.requiredMinRx())
                .set("local-multiplier", settings.multiplier());
    }

    public static void fill(Container.Builder bfd, BfdStatus session, BfdHistory history, Uptime uptime) {
        fillState(bfd, session);
        bfd.set("remote-state", CanonicalForm.of(session.remoteState()))
                .set("local-discriminator", Integer.toUnsignedLong(session.localDiscriminator()))
                .set("remote-discriminator", Integer.toUnsignedLong(session.remoteDiscriminator()))
                .set("negotiated-tx-interval", session.transmitInterval())
                .set("up-count", history.ups())
                .set("failure-count", history.failures())
                .set("last-up-time", uptime.dateOf(history.lastUp()))
                .set("last-failure-time", uptime.dateOf(history.lastFailure()));
        if (session.remoteHeard()) {
            bfd.set("remote-multiplier", session.remoteMultiplier())
                    .set("negotiated-rx-interval", session.receiveInterval())
                    .set("detection-time", session.detectionTime());
        }
    }
}
