package io.vccvd.agent.snmp;

import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** The answer to one request PDU (RFC 3416 §4.2, and RFC 3584 §4 for SNMPv1). */
final class Request {
    /** A GETBULK is cut to this size, which bounds both the work and the amplification of one small request. */
    static final int MAX_BULK_BYTES = 16_384;

    private final Mib mib;
    private final View view;
    private final PDU request;
    private final PDU response;
    private final boolean v1;
    private final int room;

    /** {@code room} is how many bytes of bindings the response may have. */
    Request(Mib mib, View view, PDU request, boolean v1, int room) {
        this.mib = mib;
        this.view = view;
        this.request = request;
        this.v1 = v1;
        this.room = room;
        response = (PDU) request.clone();
        response.clear();
        response.setRequestID(request.getRequestID());
        response.setType(PDU.RESPONSE);
        response.setErrorStatus(PDU.noError);
        response.setErrorIndex(0);
    }

    PDU get() {
        return each(oid -> new VariableBinding(oid, view.contains(oid) ? mib.get(oid) : Null.noSuchObject));
    }

    PDU getNext() {
        return each(this::next);
    }

    private PDU each(Function<OID, VariableBinding> answer) {
        int size = 0;
        for (int i = 0; i < request.size(); i++) {
            VariableBinding binding = answer.apply(request.get(i).getOid());
            if (v1 && (binding.isException() || binding.getVariable() instanceof Counter64)) {
                return error(PDU.noSuchName, i + 1);
            }
            size += binding.getBERLength();
            if (size > room) {
                return error(PDU.tooBig, 0);
            }
            response.add(binding);
        }
        return response;
    }

    PDU getBulk() {
        int singles = Math.clamp(request.getNonRepeaters(), 0, request.size());
        int repeaters = request.size() - singles;
        long total = singles + (long) repeaters * Math.max(0, request.getMaxRepetitions());
        int size = 0;
        int ended = 0;
        for (int i = 0; i < total; i++) {
            VariableBinding binding =
                    next((i < request.size() ? request.get(i) : response.get(i - repeaters)).getOid());
            size += binding.getBERLength();
            if (size > Math.min(room, MAX_BULK_BYTES)) {
                break;
            }
            response.add(binding);
            ended = i >= singles && binding.isException() ? ended + 1 : 0;
            if (i >= singles && ended >= repeaters && (i + 1 - singles) % repeaters == 0) {
                break;
            }
        }
        return response;
    }

    PDU set(Credentials.Grant grant, InetAddress host, Datastore datastore) {
        if (!canRepeatBindings(request.size())) {
            return error(PDU.tooBig, 0);
        }
        if (!grant.writable()) {
            return error(PDU.noAccess, Math.min(1, request.size()));
        }
        try {
            Principal.Kind kind = request instanceof ScopedPDU ? Principal.Kind.USER : Principal.Kind.COMMUNITY;
            Principal principal = Principal.allIn(datastore.running().system().child("snmp")).stream()
                    .filter(each -> each.kind() == kind && each.name().equals(grant.name()))
                    .findAny()
                    .orElseThrow(() -> new SnmpError(PDU.noAccess, 1));
            new SetRequest(principal, new Origin(grant.name(), 0, Optional.of(host), true))
                    .run(request.getVariableBindings(), mib, view, datastore);
            return error(PDU.noError, 0);
        } catch (SnmpError e) {
            return error(e.status, e.binding);
        }
    }

    /** A response that repeats the request's bindings. */
    PDU error(int status, int index) {
        if (status != PDU.tooBig && !canRepeatBindings(index)) {
            return error(PDU.tooBig, 0);
        }
        response.setVariableBindings(status == PDU.tooBig && !v1 ? List.of() : request.getVariableBindings());
        response.setErrorStatus(v1 ? forV1(status) : status);
        response.setErrorIndex(index);
        return response;
    }

    /** An error-index above 127 takes another byte. */
    private boolean canRepeatBindings(int index) {
        return PDU.getBERLength(request.getVariableBindings()) + (index > Byte.MAX_VALUE ? 1 : 0) <= room;
    }

    private VariableBinding next(OID oid) {
        VariableBinding found = mib.next(oid, view, !v1);
        return found == null ? new VariableBinding(oid, Null.endOfMibView) : found;
    }

    /** RFC 3584 §4.4. */
    private static int forV1(int status) {
        return switch (status) {
            case PDU.wrongValue, PDU.wrongEncoding, PDU.wrongType, PDU.wrongLength, PDU.inconsistentValue ->
                PDU.badValue;
            case PDU.noAccess, PDU.notWritable, PDU.noCreation, PDU.inconsistentName, PDU.authorizationError ->
                PDU.noSuchName;
            case PDU.resourceUnavailable, PDU.commitFailed, PDU.undoFailed -> PDU.genErr;
            default -> status;
        };
    }
}
