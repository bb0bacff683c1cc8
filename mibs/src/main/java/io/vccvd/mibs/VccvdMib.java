package io.vccvd.mibs;

import org.snmp4j.smi.OID;

/** VCCVD-MIB, under the enterprise number that RFC 5612 reserves for examples. */
public final class VccvdMib {
    public static final OID MODULE = new OID("1.3.6.1.4.1.32473.5085");
    public static final OID BFD_DOWN = new OID(MODULE + ".0.1");
    public static final OID BFD_UP = new OID(MODULE + ".0.2");
    public static final OID UNSOLICITED_VCCV = new OID(MODULE + ".0.3");
    public static final OID NOTIFICATIONS_HELD_BACK = new OID(MODULE + ".0.4");
    public static final OID FAULT_CHANGE = new OID(MODULE + ".0.5");
    public static final OID PING_LOSS = new OID(MODULE + ".0.6");
    public static final OID PING_RESTORED = new OID(MODULE + ".0.7");
    public static final OID PING_COMPLETED = new OID(MODULE + ".0.8");
    public static final OID PEER_DOWN = new OID(MODULE + ".0.9");
    public static final OID PEER_UP = new OID(MODULE + ".0.10");
    public static final OID LSP_DOWN = new OID(MODULE + ".0.11");
    public static final OID LSP_UP = new OID(MODULE + ".0.12");
    public static final OID LSP_MIS_CONNECTIVITY = new OID(MODULE + ".0.13");
    public static final OID ROUTE_VERIFIED = new OID(MODULE + ".0.14");
    public static final OID ROUTE_FAILED = new OID(MODULE + ".0.15");
    public static final OID ROUTE_CHANGED = new OID(MODULE + ".0.16");
    public static final OID PW_ROUTE_VERIFIED = new OID(MODULE + ".0.70");
    public static final OID PW_ROUTE_FAILED = new OID(MODULE + ".0.71");
    public static final OID PW_ROUTE_CHANGED = new OID(MODULE + ".0.72");
    public static final OID PW_MIS_CONNECTIVITY = new OID(MODULE + ".0.17");
    public static final OID ALARM_RAISED = new OID(MODULE + ".0.18");
    public static final OID ALARM_CLEARED = new OID(MODULE + ".0.19");

    public static final OID SWITCHOVER = new OID(MODULE + ".0.40");
    public static final OID REDUNDANCY_ENTRY = new OID(MODULE + ".1.40.1");
    public static final OID MEMBER_ENTRY = new OID(MODULE + ".1.41.1");

    public static final OID CAPABILITY_ENTRY = new OID(MODULE + ".1.1.1");
    public static final OID COUNTER_ENTRY = new OID(MODULE + ".1.2.1");
    public static final OID STATUS_ENTRY = new OID(MODULE + ".1.3.1");
    public static final OID SBFD_ENTRY = new OID(MODULE + ".1.52.1");
    public static final OID DISCARD_ENTRY = new OID(MODULE + ".1.4.1");
    public static final OID OFFENDER_ENTRY = new OID(MODULE + ".1.25.1");
    public static final OID PW_OFFENDER_ENTRY = new OID(MODULE + ".1.26.1");
    public static final OID LSP_OFFENDER_ENTRY = new OID(MODULE + ".1.27.1");
    public static final OID SCALARS = new OID(MODULE + ".1.5");
    public static final OID COMMITS = new OID(MODULE + ".1.28");
    public static final OID ALARM_ENTRY = new OID(MODULE + ".1.6.1");
    public static final OID TUNNEL_ENTRY = new OID(MODULE + ".1.7.1");
    public static final OID PW_CONFIG_ENTRY = new OID(MODULE + ".1.8.1");
    public static final OID PW_FLOW_ENTRY = new OID(MODULE + ".1.65.1");
    public static final OID PW_FLOW_STATUS_ENTRY = new OID(MODULE + ".1.66.1");
    public static final OID PW_TAG_ENTRY = new OID(MODULE + ".1.67.1");
    public static final OID PING_ENTRY = new OID(MODULE + ".1.9.1");
    public static final OID PEER_ENTRY = new OID(MODULE + ".1.10.1");
    public static final OID LDP_PEER_ENTRY = new OID(MODULE + ".1.60.1");
    public static final OID SIGNALLING_ENTRY = new OID(MODULE + ".1.11.1");
    public static final OID LSP_ENTRY = new OID(MODULE + ".1.12.1");
    public static final OID TRACE_ENTRY = new OID(MODULE + ".1.13.1");
    public static final OID HOP_ENTRY = new OID(MODULE + ".1.14.1");
    public static final OID MEASURE_ENTRY = new OID(MODULE + ".1.50.1");
    public static final OID MEASURE_QUARTER_ENTRY = new OID(MODULE + ".1.51.1");
    public static final OID PW_TRACE_ENTRY = new OID(MODULE + ".1.70.1");
    public static final OID PW_HOP_ENTRY = new OID(MODULE + ".1.71.1");
    public static final OID PW_SEGMENT_ENTRY = new OID(MODULE + ".1.72.1");
    public static final OID QUARTER_ENTRY = new OID(MODULE + ".1.15.1");
    public static final OID DAY_ENTRY = new OID(MODULE + ".1.16.1");
    public static final OID SHELF_ENTRY = new OID(MODULE + ".1.20.1");
    public static final OID SHELVED_ALARM_ENTRY = new OID(MODULE + ".1.21.1");
    public static final OID PW_SILENCE_ENTRY = new OID(MODULE + ".1.22.1");
    public static final OID SEGMENT_ENTRY = new OID(MODULE + ".1.45.1");
    public static final OID SWITCHING_POINT_ENTRY = new OID(MODULE + ".1.46.1");
    public static final OID DAMPING = new OID(MODULE + ".1.23");

    /** The AGENT-CAPABILITIES statement. */
    public static final OID CAPABILITIES = new OID(MODULE + ".4.1");

    /** The value of sysObjectID. */
    public static final OID AGENT = new OID(MODULE + ".3.1");

    /** In vccvdCounterEntry: the column of the first discard reason, unsolicited VCCV. */
    public static final int FIRST_DISCARD = 3;

    /** In vccvdStatusEntry. */
    public static final int DOWN_REASON = 1;

    public static final int BFD_DIAG = 3;
    public static final int UNEXPECTED_SOURCE = 7;

    /** Among the scalars. */
    public static final int HELD_BACK = 1;

    public static final int UNSOLICITED_CC_TYPE = 3;
    public static final int UNSOLICITED_CV_TYPE = 4;

    private VccvdMib() {}
}
