package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** PW-STD-MIB (RFC 5601). */
public final class PwStdMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.10.246");
    public static final OID PW_DOWN = new OID(MODULE + ".0.1");
    public static final OID PW_UP = new OID(MODULE + ".0.2");
    public static final OID PW_DELETED = new OID(MODULE + ".0.3");
    public static final OID OBJECTS = new OID(MODULE + ".1");
    public static final OID PW_ENTRY = new OID(OBJECTS + ".2.1");

    public static final OID PERF_CURRENT_ENTRY = new OID(OBJECTS + ".3.1");
    public static final OID PERF_INTERVAL_ENTRY = new OID(OBJECTS + ".4.1");
    public static final OID PERF_DAY_ENTRY = new OID(OBJECTS + ".5.1");
    public static final OID INDEX_MAPPING_ENTRY = new OID(OBJECTS + ".7.1");
    public static final OID PEER_MAPPING_ENTRY = new OID(OBJECTS + ".8.1");
    public static final OID GEN_FEC_MAPPING_ENTRY = new OID(OBJECTS + ".12.1");

    public static final int TYPE = 2;
    public static final int PEER_ADDR_TYPE = 8;
    public static final int PEER_ADDR = 9;
    public static final int ID = 12;
    public static final int NAME = 32;
    public static final int OPER_STATUS = 38;
    public static final int LOCAL_STATUS = 39;
    public static final int REMOTE_STATUS = 41;

    private PwStdMib() {}
}
