package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** PW-MPLS-STD-MIB (RFC 5602). */
public final class PwMplsStdMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.181");
    public static final OID MPLS_ENTRY = new OID(MODULE + ".1.1.1");
    public static final OID OUTBOUND_ENTRY = new OID(MODULE + ".1.2.1");
    public static final OID INBOUND_ENTRY = new OID(MODULE + ".1.3.1");
    public static final OID NON_TE_MAPPING_ENTRY = new OID(MODULE + ".1.4.1");
    public static final OID TE_MAPPING_ENTRY = new OID(MODULE + ".1.5.1");

    private PwMplsStdMib() {}
}
