package io.vccvd.agent.history;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.time.Clock;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Says, in the log and with an alarm, that history cannot be written or was found damaged. One thread at a time uses it. */
final class DiskAlarm {
    private static final Logger LOG = LogManager.getLogger(DiskAlarm.class);

    /** Damage is past mending, so its alarm ends by itself. */
    private static final Duration DAMAGE_SHOWN = Duration.ofHours(1);

    private final Alarms alarms;
    private final Clock clock;
    private final String folder;
    private final long damageShownUntil;
    private boolean failing;

    DiskAlarm(Alarms alarms, Clock clock, Path folder, boolean damaged) {
        this.alarms = alarms;
        this.clock = clock;
        this.folder = folder.toString();
        damageShownUntil = clock.nanos() + (damaged ? DAMAGE_SHOWN.toNanos() : 0);
        if (damaged) {
            LOG.error("the history in {} is damaged; what is sound is kept, and the rest is shown as unknown", folder);
        }
    }

    void failed(IOException failure) {
        String cause = switch (failure) {
            case AccessDeniedException _ -> "Permission denied";
            case FileSystemException named -> Objects.requireNonNullElse(named.getReason(), named.toString());
            default -> String.valueOf(failure.getMessage());
        };
        if (!failing) {
            LOG.error("cannot store the history in {}: {}", folder, cause);
            set(Alarms.Severity.MINOR, cause + ": new history is kept in memory only, and a restart would lose it");
        }
        failing = true;
    }

    void stored() {
        if (failing) {
            LOG.info("the history in {} is up to date", folder);
        }
        failing = false;
        if (clock.nanos() - damageShownUntil < 0) {
            set(Alarms.Severity.WARNING, "a file was damaged, and part of the history is lost");
        } else {
            set(Alarms.Severity.CLEARED, "stored");
        }
    }

    private void set(Alarms.Severity severity, String text) {
        alarms.set(Alarms.Type.HISTORY_UNWRITABLE, folder, severity, text);
    }
}
