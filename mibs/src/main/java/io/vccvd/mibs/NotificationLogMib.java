package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** NOTIFICATION-LOG-MIB (RFC 3014). */
public final class NotificationLogMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.92");
    public static final OID CONFIG = new OID(MODULE + ".1.1");
    public static final OID CONFIG_LOG_ENTRY = new OID(CONFIG + ".3.1");
    public static final OID STATS = new OID(MODULE + ".1.2");
    public static final OID STATS_LOG_ENTRY = new OID(STATS + ".3.1");
    public static final OID LOG_ENTRY = new OID(MODULE + ".1.3.1.1");
    public static final OID LOG_VARIABLE_ENTRY = new OID(MODULE + ".1.3.2.1");

    private NotificationLogMib() {}
}
