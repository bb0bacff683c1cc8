package io.vccvd.agent.mib;

import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.Syntax;
import org.snmp4j.PDU;
import org.snmp4j.smi.Variable;

/** The values of RFC 2579's RowStatus and StorageType. */
final class RowStatus {
    static final int ACTIVE = 1;
    static final int NOT_IN_SERVICE = 2;
    static final int NOT_READY = 3;
    static final int CREATE_AND_GO = 4;
    static final int CREATE_AND_WAIT = 5;
    static final int DESTROY = 6;

    static final int NON_VOLATILE = 3;
    static final int READ_ONLY = 5;

    private RowStatus() {}

    /** The status that a SET asks for. */
    static int parse(Variable value) {
        int status = Integer.parseInt(Syntax.INTEGER.toText(value));
        if (status < ACTIVE || status > DESTROY || status == NOT_READY) {
            throw new SnmpError(PDU.wrongValue);
        }
        return status;
    }
}
