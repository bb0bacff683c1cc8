package io.vccvd.dataplane.l2tp;

import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.WorkQueue;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** The sessions of one tunnel, and the way to each from a message. */
final class Calls {
    private static final int NO_FACILITIES = 4;

    private final L2tpControl control;
    private final Lcce lcce;
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final WorkQueue<Call> work;
    private final SessionIds sessionIds;
    /** By their Remote End ID, which is the PW ID (RFC 4719 §2.2). */
    private final Map<Integer, Call> byPwId = new HashMap<>();

    private final Map<Integer, Call> byRemoteId = new HashMap<>();

    Calls(
            L2tpControl control,
            Lcce lcce,
            Scheduler scheduler,
            RandomGenerator random,
            WorkQueue<Call> work,
            SessionIds sessionIds) {
        this.control = control;
        this.lcce = lcce;
        this.scheduler = scheduler;
        this.random = random;
        this.work = work;
        this.sessionIds = sessionIds;
    }

    boolean isEmpty() {
        return byPwId.isEmpty();
    }

    Call open(Pseudowire pseudowire) {
        Call call = new Call(control, lcce, this, scheduler, random, work, sessionIds, pseudowire);
        // Within one change, another pseudowire may not have given the PW ID up yet.
        Optional.ofNullable(byPwId.get(call.pwId())).ifPresent(Call::close);
        byPwId.put(call.pwId(), call);
        work.add(call);
        return call;
    }

    /** The connection outlasts its last session a little, so that an edit does not end it. */
    void closed(Call call) {
        byPwId.remove(call.pwId());
        if (isEmpty() && control.isInService(lcce)) {
            lcce.reviewIn(1);
        }
    }

    /** Every session ends with its connection, and starts with the next. A peer that leads is left to call first. */
    void restart(boolean peerLeads) {
        byPwId.values().forEach(call -> call.connectionChanged(peerLeads));
    }

    /** Notes the ID that the peer has given a session, by which its messages may name it. */
    void learnRemoteId(int id, Call call) {
        byRemoteId.put(id, call);
    }

    void forgetRemoteId(int id, Call call) {
        byRemoteId.remove(id, call);
    }

    void reviewAll() {
        byPwId.values().forEach(work::add);
    }

    /** A fault in a session's message costs that session alone. */
    void receive(ControlConnection connection, ControlMessage message) {
        boolean request = message.type() == ControlMessage.ICRQ || message.type() == ControlMessage.OCRQ;
        int theirs = message.id(Avp.LOCAL_SESSION);
        int ours = message.id(Avp.REMOTE_SESSION);
        Call call = request
                ? byPwId.get(message.id(Avp.REMOTE_END_ID))
                : ours == 0 ? byRemoteId.get(theirs) : sessionIds.find(ours);
        if (call != null && call.belongsTo(this)) {
            call.receive(message);
        } else if (request && message.hasMalformedAvp()) {
            refuse(connection, theirs, ControlException.badLength());
        } else if (request) {
            refuse(connection, theirs, new ControlException(NO_FACILITIES, "no pseudowire has that Remote End ID"));
        } else if (message.type() == ControlMessage.ICRP) {
            refuse(
                    connection,
                    theirs,
                    new ControlException(ControlException.GENERAL_ERROR, 5, "no session has that ID"));
        }
    }

    static void refuse(ControlConnection connection, int remoteId, ControlException why) {
        connection.send(
                ControlMessage.CDN,
                List.of(why.avp(), Avp.ofInt(Avp.LOCAL_SESSION, 0), Avp.ofInt(Avp.REMOTE_SESSION, remoteId)));
    }
}
