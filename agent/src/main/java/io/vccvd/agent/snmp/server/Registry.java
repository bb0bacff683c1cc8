package io.vccvd.agent.snmp.server;

import io.vccvd.agent.snmp.Mib;
import org.jspecify.annotations.Nullable;
import org.snmp4j.PDU;
import org.snmp4j.agent.CommandProcessor;
import org.snmp4j.agent.DefaultMOServer;
import org.snmp4j.agent.DuplicateRegistrationException;
import org.snmp4j.agent.MOQuery;
import org.snmp4j.agent.MOServerLookupEvent;
import org.snmp4j.agent.ManagedObject;
import org.snmp4j.agent.mo.lock.LockRequest;

/** The columns of a {@link Mib}, registered where SNMP4J-Agent looks them up. It is only read afterwards. */
final class Registry extends DefaultMOServer {
    Registry(Mib mib) {
        // The datastore keeps writers apart, and no reader waits for one.
        setLockStrategy((_, _) -> false);
        try {
            for (Mib.Column<?> column : mib.columns()) {
                register(new ManagedColumn(column), null);
            }
        } catch (DuplicateRegistrationException e) {
            throw new IllegalStateException(e);
        }
    }

    /**
     * A SET's binding that finds no object is given one that refuses it. The library would answer noCreation where RFC 3416
     * §4.2.5 has notWritable, and would do so before it had looked at the values of earlier bindings.
     */
    @Override
    public <M extends ManagedObject<?>> @Nullable M lookup(
            MOQuery query, @Nullable LockRequest lock, MOServerLookupEvent event, Class<M> type) {
        M found = super.lookup(query, lock, event, type);
        if (found == null && query.isWriteAccessQuery() && query instanceof CommandProcessor.VACMQuery asked) {
            int status = asked.isAccessAllowed(query.getLowerBound()) ? PDU.notWritable : PDU.noAccess;
            return type.cast(new ManagedColumn(Mib.Column.refusing(query.getLowerBound(), status)));
        }
        return found;
    }
}
