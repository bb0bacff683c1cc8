package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** PW-ENET-STD-MIB (RFC 5603). */
public final class PwEnetStdMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.180");
    public static final OID ENET_ENTRY = new OID(MODULE + ".1.1.1");
    public static final OID STATS_ENTRY = new OID(MODULE + ".1.2.1");

    private PwEnetStdMib() {}
}
