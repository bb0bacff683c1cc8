package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** SNMP-TARGET-MIB (RFC 3413). */
public final class SnmpTargetMib {
    public static final OID OBJECTS = new OID("1.3.6.1.6.3.12.1");
    public static final OID ADDR_ENTRY = new OID("1.3.6.1.6.3.12.1.2.1");
    public static final OID PARAMS_ENTRY = new OID("1.3.6.1.6.3.12.1.3.1");

    private SnmpTargetMib() {}
}
