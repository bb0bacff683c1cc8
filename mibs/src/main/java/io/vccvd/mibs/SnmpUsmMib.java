package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** The users of SNMP-USER-BASED-SM-MIB (RFC 3414). */
public final class SnmpUsmMib {
    public static final OID USER = new OID("1.3.6.1.6.3.15.1.2");
    public static final OID USER_ENTRY = new OID("1.3.6.1.6.3.15.1.2.2.1");

    private SnmpUsmMib() {}
}
