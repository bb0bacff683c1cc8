package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.store.Commit;
import io.vccvd.agent.store.Confirmation;
import io.vccvd.agent.store.Origin;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Difference;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The notifications of RFC 6470 about changes to the configuration, whichever protocol made them. */
public final class BaseNotifications implements Confirmation.Listener {
    /** A larger commit is told by its top-level nodes. */
    private static final int MAX_EDITS = 100;

    private final EventStream stream;

    public BaseNotifications(EventStream stream) {
        this.stream = stream;
    }

    /** Fills in RFC 6470's common session parameters. */
    public static Container.Builder identify(Container.Builder body, Origin origin) {
        return body.set("username", origin.user())
                .set("session-id", origin.sessionId())
                .set("source-host", origin.host().map(CanonicalForm::of));
    }

    public void committed(Commit commit) {
        if (commit.restoring() || commit.differences().isEmpty()) {
            return;
        }
        Map<DataPath, String> edits = new LinkedHashMap<>();
        for (Difference difference : commit.differences()) {
            if (commit.differences().size() > MAX_EDITS) {
                edits.put(difference.path().steps().getFirst(), "merge");
            } else {
                edits.put(
                        difference.path(),
                        difference.before() == null ? "create" : difference.after() == null ? "delete" : "replace");
            }
        }
        Origin origin = commit.origin();
        stream.publish("netconf-config-change", body -> {
            body.child("changed-by", by -> {
                var _ = origin.equals(Origin.AGENT) ? by.set("server", "") : identify(by, origin);
            });
            body.set("datastore", "running");
            edits.forEach((path, operation) ->
                    body.entry("edit", edit -> edit.set("target", path).set("operation", operation)));
        });
    }

    @Override
    public void reached(Confirmation.Step step, Origin origin, Optional<Duration> timeout) {
        stream.publish(
                "netconf-confirmed-commit",
                body -> (step == Confirmation.Step.TIMEOUT ? body : identify(body, origin))
                        .set("confirm-event", CanonicalForm.of(step))
                        .set("timeout", timeout.map(Duration::toSeconds)));
    }
}
