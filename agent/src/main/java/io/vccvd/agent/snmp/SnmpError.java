package io.vccvd.agent.snmp;

import org.snmp4j.PDU;

/** Refuses a SET with an error-status of RFC 3416 §4.2.5. It is an answer, so it has no stack trace. */
public final class SnmpError extends RuntimeException {
    private final int status;

    /** The binding at fault, from 1, or 0 for the one being staged. */
    private final int binding;

    public SnmpError(int status) {
        this(status, 0);
    }

    public SnmpError(int status, int binding) {
        super(PDU.toErrorStatusText(status), null, false, false);
        this.status = status;
        this.binding = binding;
    }

    public int status() {
        return status;
    }

    public int binding() {
        return binding;
    }

    /** The same error, laid to a binding if it is not already. */
    public SnmpError at(int culprit) {
        return binding == 0 ? new SnmpError(status, culprit) : this;
    }
}
