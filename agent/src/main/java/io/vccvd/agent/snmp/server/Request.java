package io.vccvd.agent.snmp.server;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.SetRequest;
import io.vccvd.agent.snmp.access.AccessControl;
import io.vccvd.agent.store.Datastore;
import java.util.ArrayList;
import java.util.List;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.PDU;
import org.snmp4j.agent.mo.snmp.CoexistenceInfo;
import org.snmp4j.agent.request.SnmpRequest;
import org.snmp4j.agent.request.SubRequest;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.smi.VariableBinding;

/**
 * One request in SNMP4J-Agent's hands. It adds what our columns need to know, bounds the work of a GETBULK, and makes an
 * error repeat the bindings as they were asked (RFC 3416 §4.2), which the library overwrites.
 */
final class Request extends SnmpRequest {
    private static final int SHORTEST_BINDING_BYTES = 7;
    private static final Logger LOG = LogManager.getLogger(Request.class);

    private final AccessControl.@Nullable Rights rights;
    private final Datastore datastore;
    private final List<VariableBinding> asked = new ArrayList<>();
    private final Bulk bulk;
    private Mib.@Nullable Instance found;
    private Mib.@Nullable Column<?> openColumn;
    private @Nullable SetPhases phases;

    /** {@code rights} is null for a stranger, whom the VACM refuses before any column is asked. */
    Request(
            CommandResponderEvent<?> event,
            CoexistenceInfo sender,
            AccessControl.@Nullable Rights rights,
            Datastore datastore) {
        super(event, sender);
        this.rights = rights;
        this.datastore = datastore;
        for (VariableBinding binding : event.getPDU().getVariableBindings()) {
            asked.add(new VariableBinding(binding.getOid(), binding.getVariable()));
        }
        int room = Math.min(Bulk.MAX_BYTES, event.getMaxSizeResponsePDU());
        // The library reserves a place for every repetition of every binding, whatever the PDU's type.
        int rowsThatFit = room / SHORTEST_BINDING_BYTES / Math.max(1, repeaterRowSize) + 1;
        maxRepetitionsWithLimit = isBulkRequest() ? Math.min(maxRepetitionsWithLimit, rowsThatFit) : 0;
        bulk = new Bulk(repeaterStartIndex, repeaterRowSize, maxRepetitionsWithLimit, room);
        response = new Unmeasured();
    }

    AccessControl.Rights rights() {
        return requireNonNull(rights);
    }

    boolean isVersion1() {
        return getMessageProcessingModel() == SnmpConstants.version1;
    }

    /** What the latest search found. */
    Mib.Instance found() {
        return requireNonNull(found);
    }

    /** {@code column} is the instance's, if the requester sees the rest of it. */
    void setFound(Mib.Instance instance, Mib.@Nullable Column<?> column) {
        found = instance;
        openColumn = column;
    }

    /** Adds an answered binding to a GETBULK's response, and says whether there is room for more. */
    boolean addToBulk(SubRequest<?> answered) {
        VariableBinding binding = answered.getVariableBinding();
        return bulk.add(binding, binding.isException() ? null : openColumn);
    }

    @Override
    public int getMaxRepetitions() {
        return maxRepetitionsWithLimit - bulk.readAhead();
    }

    SetPhases phases() {
        if (phases == null) {
            UdpAddress manager = (UdpAddress) source.getPeerAddress();
            phases = new SetPhases(this, new SetRequest(rights().principal(), manager.getInetAddress()), datastore);
        }
        return phases;
    }

    /** Ends a SET's transaction, however far it came. */
    void release() {
        if (phases != null) {
            phases.close();
        }
    }

    /** Refuses the request as a whole, and names its first binding if it has one. */
    void refuse(int status) {
        setErrorStatus(status);
        if (size() > 0) {
            iterator().next().getStatus().setErrorStatus(status);
        }
    }

    /** Answers genErr for a fault of ours, which the library would keep to itself. */
    void fail(RuntimeException fault) {
        LOG.error("an SNMP request failed", fault);
        setErrorStatus(PDU.genErr);
    }

    /** Whether an answer that repeats the bindings fits. A SET whose answer does not is not run (RFC 3416 §4.2.5). */
    boolean canRepeatBindings() {
        return fits(answer(PDU.noError, size(), asked));
    }

    /** No column answers later, so a request is complete once its handler has returned. */
    @Override
    public boolean isComplete() {
        return true;
    }

    /** The library takes any phase for complete once there is an error, and so would never undo or clean up. */
    @Override
    public boolean isPhaseComplete() {
        return phase >= PHASE_2PC_UNDO
                ? subrequests.isEmpty() || subrequests.getLast().isComplete()
                : super.isPhaseComplete();
    }

    @Override
    public PDU getResponse() {
        PDU outcome = super.getResponse();
        int status = outcome.getErrorStatus();
        if (status == PDU.noError && isBulkRequest()) {
            return answer(status, 0, bulk.bindings());
        }
        PDU answer = status == PDU.noError
                ? answer(status, 0, outcome.getVariableBindings())
                : answer(status, status == PDU.undoFailed ? 0 : outcome.getErrorIndex(), asked);
        return status != PDU.tooBig && fits(answer) ? answer : answer(PDU.tooBig, 0, isVersion1() ? asked : List.of());
    }

    private boolean fits(PDU answer) {
        return answer.getBERLength() <= source.getMaxSizeResponsePDU();
    }

    private PDU answer(int status, int index, List<? extends VariableBinding> bindings) {
        PDU answer = (PDU) source.getPDU().clone();
        answer.setType(PDU.RESPONSE);
        answer.setErrorStatus(status);
        answer.setErrorIndex(index);
        answer.setVariableBindings(bindings);
        return answer;
    }

    /**
     * Where the library collects its answers. It would measure them all, twice, for each one that it adds to a GETBULK;
     * {@link Bulk} keeps a running count instead.
     */
    private static final class Unmeasured extends PDU {
        @Override
        public int getBERLength() {
            return 0;
        }
    }
}
