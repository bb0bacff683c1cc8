package io.vccvd.dataplane.service;

import io.vccvd.dataplane.forward.Action;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Role;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.wire.Discard;

/** A pseudowire's role in a redundancy group. It passes the pseudowire's news to the group, and the group's duties to it. */
final class Seat implements Role {
    /** The duties, as bits. A member with none is in standby. */
    static final int HOLD_CIRCUIT = 1;

    static final int SEND = 1 << 1;
    static final int RECEIVE = 1 << 2;
    static final int SHOW_CARRIER = 1 << 3;
    static final int SAY_ACTIVE = 1 << 4;
    static final int SAY_REQUEST = 1 << 5;

    private static final Action.Drop IN_STANDBY = new Action.Drop(Discard.NOT_FORWARDING);

    private final Pseudowire pseudowire;
    private final Member member;
    private final Runnable onChange;
    private int duties;
    private boolean left;

    Seat(Pseudowire pseudowire, Runnable onChange) {
        this.pseudowire = pseudowire;
        this.onChange = onChange;
        member = new Member(pseudowire);
    }

    Member member() {
        return member;
    }

    boolean isFor(Pseudowire other) {
        return !left && pseudowire.equals(other);
    }

    void assign(int next) {
        if (duties != next) {
            duties = next;
            pseudowire.followRole();
        }
    }

    void occupy() {
        pseudowire.assume(this);
    }

    /** The group counts on it no more, but it stays in standby until it is vacated. */
    void leave() {
        left = true;
        member.take(null);
    }

    void vacate() {
        pseudowire.resign(this);
    }

    @Override
    public void statusChanged(PseudowireStatus status) {
        if (!left) {
            member.take(status);
            onChange.run();
        }
    }

    @Override
    public void ended() {
        if (!left) {
            leave();
            onChange.run();
        }
    }

    @Override
    public boolean weighsStandby() {
        return true;
    }

    @Override
    public Faults toSignal(Faults own) {
        Faults said = own.with(Faults.Fault.STANDBY, !has(SAY_ACTIVE));
        return has(SAY_REQUEST) ? new Faults(said.mask() | Faults.REQUEST_SWITCHOVER) : said;
    }

    @Override
    public Action.OnPseudowire inbound(Action.OnPseudowire alone) {
        return has(RECEIVE) || alone instanceof Action.Drop ? alone : IN_STANDBY;
    }

    @Override
    public boolean holdsCircuit() {
        return has(HOLD_CIRCUIT);
    }

    @Override
    public Action.OnCircuit outbound(Action.OnCircuit alone) {
        return has(SEND) || alone instanceof Action.Drop ? alone : IN_STANDBY;
    }

    @Override
    public boolean showsCarrier() {
        return has(SHOW_CARRIER);
    }

    private boolean has(int duty) {
        return (duties & duty) != 0;
    }
}
