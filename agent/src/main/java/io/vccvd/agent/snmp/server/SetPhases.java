package io.vccvd.agent.snmp.server;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.store.Datastore;
import java.util.ArrayList;
import java.util.List;
import org.snmp4j.PDU;
import org.snmp4j.agent.request.SubRequest;

/**
 * Joins SNMP4J-Agent's phases of a SET, which it runs binding by binding, to the one transaction that the whole PDU is.
 */
final class SetPhases implements AutoCloseable {
    private final Request request;
    private final SetRequest set;
    private final Datastore datastore;
    private final List<SetRequest.Assignment> assignments = new ArrayList<>();

    SetPhases(Request request, SetRequest set, Datastore datastore) {
        this.request = request;
        this.set = set;
        this.datastore = datastore;
    }

    /** A row is judged as a whole, so the transaction is prepared when the last binding has come. */
    void prepare(SubRequest<?> binding, Mib.Column<?> column) {
        assignments.add(new SetRequest.Assignment(column, binding.getVariableBinding()));
        binding.completed();
        if (assignments.size() == request.size()) {
            attempt(() -> set.prepare(assignments, datastore));
        }
    }

    void commit(SubRequest<?> binding) {
        binding.completed();
        if (binding.getIndex() == 0) {
            attempt(set::commit);
        }
    }

    void undo(SubRequest<?> binding) {
        binding.completed();
        if (binding.getIndex() == 0 && !set.undo()) {
            request.setErrorStatus(PDU.undoFailed);
        }
    }

    @Override
    public void close() {
        attempt(set::close);
    }

    private void attempt(Runnable phase) {
        try {
            phase.run();
        } catch (SnmpError e) {
            request.get(Math.max(e.binding(), 1) - 1).getStatus().setErrorStatus(e.status());
        } catch (RuntimeException e) {
            request.fail(e);
        }
    }
}
