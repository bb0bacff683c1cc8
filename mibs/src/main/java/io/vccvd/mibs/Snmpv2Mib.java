package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** SNMPv2-MIB (RFC 3418), and the objects of the SNMP engine (RFC 3411, RFC 3412, RFC 3413, RFC 3414). */
public final class Snmpv2Mib {
    public static final OID MODULE = new OID("1.3.6.1.6.3.1");
    public static final OID SYSTEM = new OID("1.3.6.1.2.1.1");
    public static final OID SYS_OR_ENTRY = new OID("1.3.6.1.2.1.1.9.1");
    public static final OID SNMP = new OID("1.3.6.1.2.1.11");
    public static final OID SNMP_SET = new OID("1.3.6.1.6.3.1.1.6");

    public static final OID FRAMEWORK_MODULE = new OID("1.3.6.1.6.3.10");
    public static final OID ENGINE = new OID("1.3.6.1.6.3.10.2.1");
    public static final OID MPD_MODULE = new OID("1.3.6.1.6.3.11");
    public static final OID MPD_STATS = new OID("1.3.6.1.6.3.11.2.1");
    public static final OID TARGET_OBJECTS = new OID("1.3.6.1.6.3.12.1");
    public static final OID USM_STATS = new OID("1.3.6.1.6.3.15.1.1");
    public static final OID TARGET_MODULE = new OID("1.3.6.1.6.3.12");
    public static final OID NOTIFICATION_MODULE = new OID("1.3.6.1.6.3.13");
    public static final OID USM_MODULE = new OID("1.3.6.1.6.3.15");
    public static final OID VACM_MODULE = new OID("1.3.6.1.6.3.16");
    public static final OID COMMUNITY_MODULE = new OID("1.3.6.1.6.3.18");

    private Snmpv2Mib() {}
}
