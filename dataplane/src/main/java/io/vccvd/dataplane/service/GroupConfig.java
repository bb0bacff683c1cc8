package io.vccvd.dataplane.service;

import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * A redundancy group (RFC 6718): pseudowires that share one attachment circuit, of which one carries the frames. The
 * configuration of each member names that same circuit.
 *
 * @param revertDelay how long a preferred member must have been usable again before frames return to it; if empty, they stay
 * @param members one to eight, which are kept in the order of their precedence
 */
public record GroupConfig(String name, Mode mode, Optional<Duration> revertDelay, List<Member> members)
        implements ServiceConfig {
    public static final int MAX_MEMBERS = 8;

    /**
     * The longest refresh interval that a static MPLS member's status messages should have. They carry no sequence number, and
     * a clear status is sent three times at most (RFC 6478 §5.3). So a standby bit or a fault whose end was lost or overtaken
     * lasts until it expires, after three and a half intervals.
     */
    public static final int STATUS_REFRESH_SECONDS = 5;

    /** Which end chooses the active member (RFC 6870 §5). */
    public enum Mode {
        /** Both ends choose, and come to agree. */
        INDEPENDENT,
        /** This end chooses. */
        MASTER,
        /** The peer chooses. */
        SLAVE
    }

    /** A pseudowire's name, and its precedence. The lowest is preferred, and no two in a group may be equal. */
    public record Member(String pseudowire, long precedence) {}

    public GroupConfig {
        members = members.stream()
                .sorted(Comparator.comparingLong(Member::precedence))
                .toList();
        String problem = null;
        if (members.isEmpty() || members.size() > MAX_MEMBERS) {
            problem = "it needs 1 to " + MAX_MEMBERS + " members";
        } else if (members.stream().map(Member::pseudowire).distinct().count() < members.size()) {
            problem = "it names a member twice";
        } else if (members.stream().map(Member::precedence).distinct().count() < members.size()) {
            problem = "two members have the same precedence";
        } else if (revertDelay.filter(Duration::isNegative).isPresent()) {
            problem = "its revert delay is negative";
        }
        if (problem != null) {
            throw new IllegalArgumentException("redundancy group \"" + name + "\": " + problem);
        }
    }

    @Override
    public List<String> pseudowires() {
        return members.stream().map(Member::pseudowire).toList();
    }
}
