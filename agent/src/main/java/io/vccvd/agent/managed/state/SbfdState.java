package io.vccvd.agent.managed.state;

import io.vccvd.dataplane.bfd.BfdHistory;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.SbfdStatus;
import io.vccvd.yang.data.Container;
import java.util.Optional;

/** The state that vccvd-pw-sbfd defines. */
final class SbfdState {
    private SbfdState() {}

    static void fill(Container.Builder node, SbfdStatus sbfd, Uptime uptime) {
        node.set("local-discriminator", unlessZero(sbfd.discriminators().localDiscriminator()))
                .set("remote-discriminator", unlessZero(sbfd.discriminators().remoteDiscriminator()))
                .set("requests", sbfd.requests())
                .set("responses", sbfd.responses())
                .set("reflected", sbfd.reflected());
        sbfd.initiator()
                .ifPresent(session ->
                        node.child("initiator", initiator -> fill(initiator, session, sbfd.history(), uptime)));
    }

    private static void fill(Container.Builder node, BfdStatus session, BfdHistory history, Uptime uptime) {
        node.set("local-state", CanonicalForm.of(session.state()))
                .set("local-diagnostic", CanonicalForm.of(session.diagnostic()))
                .set("interval", session.transmitInterval())
                .set("failure-count", history.failures())
                .set("last-failure-time", uptime.dateOf(history.lastFailure()));
        if (session.remoteHeard()) {
            node.set("remote-state", CanonicalForm.of(session.remoteState()))
                    .set("detection-time", session.detectionTime());
        }
    }

    private static Optional<Long> unlessZero(int discriminator) {
        return Optional.of(Integer.toUnsignedLong(discriminator)).filter(number -> number != 0);
    }
}
