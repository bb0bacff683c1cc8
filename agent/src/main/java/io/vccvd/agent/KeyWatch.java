package io.vccvd.agent;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.store.Commit;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.Difference;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Keeps an alarm raised for each SNMPv3 user whose keys, from a backup, work only with another agent's engine ID. */
record KeyWatch(EngineIdentity identity, Alarms alarms) {
    private static final Logger LOG = LogManager.getLogger(KeyWatch.class);
    private static final String ADVICE =
            "its keys were made for another SNMP engine ID; set its auth-password and priv-password again";

    void committed(Commit commit) {
        for (Difference user : commit.entries("system/snmp/user")) {
            String name = user.path().key().getFirst();
            if (user.after() instanceof Container entry && !identity.hasKeysOf(entry)) {
                LOG.warn("the SNMPv3 user {} is out of use: {}", DataError.quote(name), ADVICE);
                alarms.set(Alarms.Type.CREDENTIAL_UNUSABLE, name, Alarms.Severity.MINOR, ADVICE);
            } else {
                alarms.set(Alarms.Type.CREDENTIAL_UNUSABLE, name, Alarms.Severity.CLEARED, "cleared");
            }
        }
    }
}
