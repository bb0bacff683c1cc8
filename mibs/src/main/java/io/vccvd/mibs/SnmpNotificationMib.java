package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** SNMP-NOTIFICATION-MIB (RFC 3413). */
public final class SnmpNotificationMib {
    public static final OID NOTIFY_ENTRY = new OID("1.3.6.1.6.3.13.1.1.1");
    public static final OID FILTER_PROFILE_ENTRY = new OID("1.3.6.1.6.3.13.1.2.1");
    public static final OID FILTER_ENTRY = new OID("1.3.6.1.6.3.13.1.3.1");

    private SnmpNotificationMib() {}
}
