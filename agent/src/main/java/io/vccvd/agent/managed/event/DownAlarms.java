package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.pw.DownReason;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Gives the alarm of a pseudowire or an LSP that is down its severity, which depends on the reason and on time. */
final class DownAlarms {
    /** How long a service may take to come up before that counts as a failure. */
    static final Duration GRACE = Duration.ofSeconds(30);

    /** What a reason says of the service. */
    private enum Meaning {
        NO_FAULT,
        STOPPED_BY_THE_PEER,
        STARTING,
        FAILED
    }

    /** One time of being down. */
    private static final class Outage {
        /** If not, it began with a start, a creation or an enabling. */
        final boolean wasUp;

        DownReason reason;

        /** It stays set while the service tries to start again, so that a reset does not make it look better. */
        boolean failed;

        Clock.@Nullable Timer grace;

        Outage(DownReason reason, boolean wasUp) {
            this.wasUp = wasUp;
            this.reason = reason;
        }
    }

    private final Alarms alarms;
    private final Alarms.Type type;
    private final Clock clock;
    private final Map<Resource, Outage> outages = new HashMap<>();
    private final Set<Resource> up = new HashSet<>();

    DownAlarms(Alarms alarms, Alarms.Type type, Clock clock) {
        this.alarms = alarms;
        this.type = type;
        this.clock = clock;
    }

    /** Raises, changes or clears a resource's alarm. Giving the same reason again changes nothing. */
    synchronized void set(Resource resource, Optional<DownReason> reason) {
        if (reason.isEmpty()) {
            clear(resource, "up");
            up.add(resource);
            return;
        }
        Outage outage = outages.computeIfAbsent(resource, _ -> new Outage(reason.get(), up.remove(resource)));
        outage.reason = reason.get();
        Meaning meaning = meaningOf(outage);
        if (meaning == Meaning.NO_FAULT) {
            clear(resource, CanonicalForm.of(outage.reason));
            return;
        }
        outage.failed = meaning == Meaning.FAILED || (meaning == Meaning.STARTING && outage.failed);
        if (meaning == Meaning.STARTING && !outage.failed && outage.grace == null) {
            outage.grace = clock.after(GRACE, () -> endGrace(resource, outage));
        }
        raise(resource, outage);
    }

    synchronized void clear(Resource resource, String text) {
        up.remove(resource);
        Outage outage = outages.remove(resource);
        if (outage != null && outage.grace != null) {
            outage.grace.cancel();
        }
        alarms.set(type, resource, Alarms.Severity.CLEARED, text);
    }

    private synchronized void endGrace(Resource resource, Outage outage) {
        outage.grace = null;
        if (outage.equals(outages.get(resource)) && meaningOf(outage) == Meaning.STARTING) {
            outage.failed = true;
            raise(resource, outage);
        }
    }

    private void raise(Resource resource, Outage outage) {
        alarms.set(
                type,
                resource,
                outage.failed ? severityOfFailure(resource) : Alarms.Severity.WARNING,
                CanonicalForm.of(outage.reason));
    }

    /** The failure of a group's member is not that of a service. If it was the last, the group has an alarm of its own. */
    private static Alarms.Severity severityOfFailure(Resource resource) {
        return resource instanceof Resource.Service(ManagedPseudowire pseudowire)
                        && pseudowire.group().isPresent()
                ? Alarms.Severity.MINOR
                : Alarms.Severity.MAJOR;
    }

    /** A reason is a failure unless it is known not to be. */
    private static Meaning meaningOf(Outage outage) {
        return switch (outage.reason) {
            case ADMIN_DOWN, BFD_ADMIN_DOWN -> Meaning.NO_FAULT;
            case REMOTE_ADMIN_DOWN, REMOTE_STANDBY -> Meaning.STOPPED_BY_THE_PEER;
            case BFD_NOT_ESTABLISHED -> Meaning.STARTING;
            // A sound service passes through these on its way up.
            case TUNNEL_DOWN, SIGNALLING_DOWN, NOT_SIGNALLED, CONTROL_WORD_MISMATCH, REMOTE_FAULT ->
                outage.wasUp ? Meaning.FAILED : Meaning.STARTING;
            default -> Meaning.FAILED;
        };
    }
}
