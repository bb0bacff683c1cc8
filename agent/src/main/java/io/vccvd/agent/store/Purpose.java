package io.vccvd.agent.store;

import io.vccvd.yang.schema.TextForm;
import java.util.Optional;

/**
 * Who wants a commit and why, for the commit log.
 *
 * @param restored the commit whose configuration a rollback brings back
 */
record Purpose(Origin origin, CommitRecord.Cause cause, Optional<Long> restored) {
    Purpose(Origin origin, CommitRecord.Cause cause) {
        this(origin, cause, Optional.empty());
    }

    static Purpose edit(Origin origin) {
        return new Purpose(origin, CommitRecord.Cause.EDIT);
    }

    static Purpose ofAgent(CommitRecord.Cause cause) {
        return new Purpose(Origin.AGENT, cause);
    }

    CommitRecord.Author author() {
        return new CommitRecord.Author(
                via(), origin.user(), origin.host().map(TextForm::of).orElse(""), origin.sessionId(), origin.comment());
    }

    private CommitRecord.Via via() {
        if (origin.equals(Origin.AGENT)) {
            return CommitRecord.Via.AGENT;
        }
        if (origin.sessionId() == 0) {
            return CommitRecord.Via.SNMP;
        }
        return origin.trusted() ? CommitRecord.Via.COMMAND_LINE : CommitRecord.Via.NETCONF;
    }
}
