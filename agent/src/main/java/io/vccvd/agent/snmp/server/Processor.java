package io.vccvd.agent.snmp.server;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.access.AccessControl;
import io.vccvd.agent.snmp.udp.UdpSocket;
import io.vccvd.agent.store.Datastore;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.agent.CommandProcessor;
import org.snmp4j.agent.MOServer;
import org.snmp4j.agent.RequestHandler;
import org.snmp4j.agent.mo.snmp.CoexistenceInfo;
import org.snmp4j.agent.request.SnmpRequest;
import org.snmp4j.agent.request.SubRequest;
import org.snmp4j.event.CounterEvent;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OctetString;

/**
 * SNMP4J-Agent's command responder, for one thread. The library finds the sender's view, runs the PDU's handler and sends
 * the answer. This class gives each request the access control of the moment, and has SETs wait for their turn.
 */
final class Processor extends CommandProcessor {
    /** What becomes of a SET that its sender may make. */
    enum Turn {
        NOW,
        LATER,
        NO_ROOM
    }

    /** What an SNMPv1 or SNMPv2c message has besides its PDU and the octets of its community. */
    private static final int COMMUNITY_HEADER_BYTES = 10;

    private final Supplier<AccessControl> latest;
    private final Function<CommandResponderEvent<?>, Turn> turns;
    private @Nullable AccessControl access;

    Processor(
            OctetString engine,
            Registry registry,
            Supplier<AccessControl> latest,
            Datastore datastore,
            Function<CommandResponderEvent<?>, Turn> turns) {
        super(engine);
        this.latest = latest;
        this.turns = turns;
        addMOServer(registry);
        requestFactory = (event, sender) ->
                new Request(event, sender, rightsOf(event, sender).orElse(null), datastore);
    }

    @Override
    public <A extends Address> void processPdu(CommandResponderEvent<A> event) {
        access = latest.get();
        vacm = access.vacm();
        coexistenceProvider = access.communities();
        try {
            if (event.getPDU() instanceof ScopedPDU scoped) {
                // There is no proxy, so a request is ours whichever engine's context it names.
                OctetString user = new OctetString(event.getSecurityName());
                dispatchCommand(event, new CoexistenceInfo(user, getContextEngineID(), scoped.getContextName()));
            } else {
                event.setMaxSizeResponsePDU(
                        UdpSocket.MAX_BYTES - COMMUNITY_HEADER_BYTES - event.getSecurityName().length);
                super.processPdu(event);
            }
        } finally {
            // What the library keeps of a request that it has not answered would pile up.
            requestList.clear();
            event.getMessageDispatcher().releaseStateReference(event.getMessageProcessingModel(), event.getPduHandle());
        }
    }

    @Override
    protected <A extends Address> void processRequest(
            CommandResponderEvent<A> event, CoexistenceInfo sender, RequestHandler<SnmpRequest> handler) {
        Turn turn = Turn.NOW;
        if (event.getPDU().getType() == PDU.SET) {
            Optional<Principal> writer = rightsOf(event, sender)
                    .map(AccessControl.Rights::principal)
                    .filter(principal -> principal.writable() && principal.securityLevel() == event.getSecurityLevel());
            if (writer.isPresent() && vacm.hasContext(sender.getContextName())) {
                turn = turns.apply(event);
            } else if (!(event.getPDU() instanceof ScopedPDU)) {
                fireIncrementCounter(new CounterEvent(this, SnmpConstants.snmpInBadCommunityUses));
            }
        }
        if (turn != Turn.LATER) {
            super.processRequest(event, sender, new Guarded(handler, turn));
        }
    }

    /** The library's handler of GETBULK takes the exception for the end of the response. */
    @Override
    protected void processNextSubRequest(
            SnmpRequest request, MOServer server, OctetString context, SubRequest<?> binding) {
        super.processNextSubRequest(request, server, context, binding);
        if (request.isBulkRequest() && !((Request) request).addToBulk(binding)) {
            throw new NoSuchElementException("the response is full");
        }
    }

    /** No column is ever locked. To find that out, the library would make every repetition that was left out. */
    @Override
    protected void release(MOServer server, SnmpRequest request) {}

    /** The error is the request's, and no binding's (RFC 3413 §3.2). */
    @Override
    protected void setAuthorizationError(org.snmp4j.agent.request.Request<?, ?, ?> request, int vacmStatus) {
        request.setErrorStatus(PDU.authorizationError);
    }

    /**
     * A PDU that has no handler is reported only in SNMPv3, and only if it asks for an answer (RFC 3412 §4.2.2.1). The
     * library would send a trap or a response back to its sender, and leaves the request's ID out of its reports.
     */
    @Override
    protected <A extends Address> void sendResponse(CommandResponderEvent<A> event, PDU response) {
        PDU request = event.getPDU();
        if (getHandler(request.getType()) != null || (request instanceof ScopedPDU && request.isConfirmedPdu())) {
            response.setRequestID(request.getRequestID());
            super.sendResponse(event, response);
        }
    }

    private Optional<AccessControl.Rights> rightsOf(CommandResponderEvent<?> event, CoexistenceInfo sender) {
        return requireNonNull(access).rightsOf(event.getSecurityModel(), sender.getSecurityName());
    }

    /** Runs one of the library's handlers, unless a SET must be refused as a whole. */
    private record Guarded(RequestHandler<SnmpRequest> handler, Turn turn) implements RequestHandler<SnmpRequest> {
        @Override
        public boolean isSupported(int type) {
            return handler.isSupported(type);
        }

        @Override
        public void processPdu(SnmpRequest any, MOServer server) {
            Request request = (Request) any;
            boolean set = handler.isSupported(PDU.SET);
            try {
                if (set && !request.canRepeatBindings()) {
                    request.setErrorStatus(PDU.tooBig);
                } else if (set && request.getViewName().length() == 0) {
                    request.refuse(PDU.noAccess);
                } else if (turn == Turn.NO_ROOM) {
                    request.refuse(PDU.resourceUnavailable);
                } else {
                    handler.processPdu(request, server);
                }
            } catch (RuntimeException e) {
                request.fail(e);
            } finally {
                request.release();
            }
        }
    }
}
