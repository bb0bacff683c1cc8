package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** IF-MIB (RFC 2863). */
public final class IfMib {
    public static final OID MODULE = new OID("1.3.6.1.2.1.31");
    public static final OID INTERFACES = new OID("1.3.6.1.2.1.2");
    public static final OID IF_ENTRY = new OID(INTERFACES + ".2.1");
    public static final OID OBJECTS = new OID(MODULE + ".1");
    public static final OID IF_X_ENTRY = new OID(OBJECTS + ".1.1");

    public static final int INDEX = 1;
    public static final int ADMIN_STATUS = 7;
    public static final int OPER_STATUS = 8;

    /** In ifXEntry. */
    public static final int NAME = 1;

    private IfMib() {}
}
