package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.BfdSessionState;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.PseudowireState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.util.function.Consumer;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Turns what happens to pseudowires into log lines and YANG notifications. */
public final class PseudowireEvents implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(PseudowireEvents.class);

    private final EventStream stream;

    public PseudowireEvents(EventStream stream) {
        this.stream = stream;
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        String name = DataError.quote(pseudowire.name());
        PseudowireStatus status = event.status();
        switch (event) {
            case Event.BfdChanged changed -> {
                BfdStatus bfd = changed.bfd();
                LOG.info(
                        "pseudowire {}: BFD {} -> {}, diagnostic {} ({})",
                        name,
                        CanonicalForm.of(changed.before()),
                        CanonicalForm.of(bfd.state()),
                        bfd.diagnostic().code(),
                        CanonicalForm.of(bfd.diagnostic()));
                publish(
                        "bfd-state-change",
                        status,
                        body -> BfdSessionState.fillState(
                                body.set("previous-state", CanonicalForm.of(changed.before())), bfd));
            }
            case Event.StatusChanged _ -> {
                pseudowire.noteChange(status);
                status.downReason()
                        .ifPresentOrElse(
                                reason -> LOG.warn(
                                        "pseudowire {} is down: {}{}",
                                        name,
                                        CanonicalForm.of(reason),
                                        status.negotiation().detail().isEmpty()
                                                ? ""
                                                : " (" + status.negotiation().detail() + ")"),
                                () -> LOG.info("pseudowire {} is up", name));
                publish("pseudowire-state-change", status, body -> PseudowireState.fillOperStatus(body, status));
            }
            case Event.FaultsChanged _ -> {
                LOG.info(
                        "pseudowire {}: local faults [{}], remote faults [{}]",
                        name,
                        CanonicalForm.of(status.localFaults().list()),
                        CanonicalForm.of(status.remoteFaults().list()));
                publish("fault-change", status, body -> PseudowireState.fillFaults(body, status));
            }
            case Event.PingLossChanged _ ->
                publish("ping-loss", status, body -> body.set("raised", status.pingFailing()));
            case Event.Unsolicited unsolicited -> {
                LOG.warn(
                        "pseudowire {}: discarded unsolicited VCCV ({} was not advertised), {} so far",
                        name,
                        unsolicited
                                .cvType()
                                .map(CanonicalForm::of)
                                .orElseGet(() -> CanonicalForm.of(unsolicited.channel())),
                        unsolicited.discards());
                publish(
                        "unsolicited-vccv",
                        status,
                        body -> body.set("cc-type", CanonicalForm.of(unsolicited.channel()))
                                .set("cv-type", unsolicited.cvType().map(CanonicalForm::of))
                                .set("discards", unsolicited.discards()));
            }
        }
    }

    private void publish(String notification, PseudowireStatus status, Consumer<Container.Builder> details) {
        stream.publish(
                notification,
                body -> details.accept(body.set("pseudowire", status.config().name())
                        .set("pw-id", status.config().pwId())
                        .set("remote-address", CanonicalForm.of(status.tunnel().remoteAddress()))));
    }
}
