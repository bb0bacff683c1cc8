package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.dateAndTime;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.store.CommitLog;
import io.vccvd.mibs.VccvdMib;
import org.snmp4j.smi.OctetString;

/** vccvdCommits: the last commit, by which a manager notices that the configuration has changed. */
final class CommitMib {
    /** The DateAndTime that stands for none. */
    private static final int NO_DATE_OCTETS = 8;

    private CommitMib() {}

    static void declare(Mib mib, CommitLog log) {
        mib.scalars(VccvdMib.COMMITS, () -> log)
                .column(1, commits -> unsigned(commits.lastId()))
                .column(
                        2,
                        commits -> commits.find(commits.lastId())
                                .map(last -> dateAndTime(last.time()))
                                .orElseGet(() -> new OctetString(new byte[NO_DATE_OCTETS])));
    }
}
