package io.vccvd.dataplane.service;

/** Why a group's active member changed. Append, never insert. */
public enum SwitchoverCause {
    /** The member that was active is down, or the circuit at its far end is. */
    FAILURE,
    /** An operator at this end asked for it. */
    MANUAL,
    /** A preferred member is usable again. */
    REVERT,
    /** The peer asked for another member, or put the active one in standby. */
    PEER,
    /** The member that was active was taken out of the group, or disabled. */
    CONFIGURATION,
    /** There was no active member, and one can be used again. */
    RECOVERY,
    /** The group is new, and its members are coming up. */
    START
}
