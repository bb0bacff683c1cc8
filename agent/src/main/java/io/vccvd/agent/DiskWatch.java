package io.vccvd.agent;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.store.StateDirectory;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Keeps an alarm raised while the state directory cannot be written. Each look also writes what has waited for the disk. */
final class DiskWatch {
    private static final Logger LOG = LogManager.getLogger(DiskWatch.class);

    private final StateDirectory directory;
    private final EngineIdentity identity;
    private final Alarms alarms;

    /** The alarm's text, or empty while there is none. */
    private String told = "";

    DiskWatch(StateDirectory directory, EngineIdentity identity, Alarms alarms) {
        this.directory = directory;
        this.identity = identity;
        this.alarms = alarms;
    }

    void look() {
        String text = directory
                .check()
                .map(cause -> cause + ": commits are refused" + (identity.isCounted() ? "" : " and SNMPv3 is off")
                        + " until the disk has room and is writable")
                .orElse("");
        if (text.equals(told)) {
            return;
        }
        told = text;
        String resource = directory.path().toString();
        if (text.isEmpty()) {
            LOG.info("the state directory {} can be written again", resource);
            alarms.set(Alarms.Type.STATE_DIRECTORY_UNWRITABLE, resource, Alarms.Severity.CLEARED, "writable");
        } else {
            LOG.error("cannot write to the state directory {}: {}", resource, text);
            alarms.set(Alarms.Type.STATE_DIRECTORY_UNWRITABLE, resource, Alarms.Severity.MAJOR, text);
        }
    }
}
