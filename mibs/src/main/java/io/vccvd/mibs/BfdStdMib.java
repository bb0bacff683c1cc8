package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** BFD-STD-MIB (RFC 7331). */
public final class BfdStdMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.222");
    public static final OID SESS_UP = new OID(MODULE + ".0.1");
    public static final OID SESS_DOWN = new OID(MODULE + ".0.2");
    public static final OID SCALARS = new OID(MODULE + ".1.1");
    public static final OID SESS_ENTRY = new OID(MODULE + ".1.2.1");
    public static final OID SESS_PERF_ENTRY = new OID(MODULE + ".1.3.1");
    public static final OID SESS_DISC_MAP_ENTRY = new OID(MODULE + ".1.4.1");
    public static final OID SESS_IP_MAP_ENTRY = new OID(MODULE + ".1.5.1");

    public static final int DIAG = 13;

    private BfdStdMib() {}
}
