package io.vccvd.agent.store;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.NoSuchElementException;
import java.util.Optional;

/**
 * What the commit log says of one commit, apart from its difference.
 *
 * @param unconfirmed whether it was to be rolled back unless it was confirmed
 * @param summary the first place that changed, and how many more did
 * @param before the {@link Fingerprint} of the configuration before it
 * @param after that of the configuration after it
 * @param weight the heap that it takes to read its difference, by estimate
 */
public record CommitRecord(
        long id,
        Instant time,
        Author author,
        Cause cause,
        Optional<Long> restored,
        boolean unconfirmed,
        String summary,
        long before,
        long after,
        long weight) {

    /** The interface by which a change came. */
    public enum Via {
        NETCONF,
        COMMAND_LINE,
        SNMP,
        AGENT
    }

    /** Why the configuration changed. The names are stored, so none may change. */
    public enum Cause {
        EDIT,
        FIRST_CONFIGURATION,
        /** A user asked for the configuration of an earlier commit. */
        ROLLBACK,
        CONFIRMATION,
        /** This one and the next three take back what was not confirmed. */
        CANCELLATION,
        TIMEOUT,
        SESSION_END,
        RESTART,
        /** An SNMP SET had taken effect, and failed afterwards. */
        UNDO,
        /** At a start, the configuration was not what the last record had left. */
        UNRECORDED
    }

    /** Who made a commit, and what they said of it. A text is empty, and the session 0, where there is none. */
    public record Author(Via via, String user, String host, long sessionId, String comment) {}

    /** Writes it as attributes of the element just started, which a release that has no log passes over. */
    void writeTo(XmlWriter xml) {
        xml.attribute("id", String.valueOf(id))
                .attribute("time", time.toString())
                .attribute("via", author.via().name())
                .attribute("user", author.user())
                .attribute("host", author.host())
                .attribute("session", String.valueOf(author.sessionId()))
                .attribute("comment", author.comment())
                .attribute("cause", cause.name())
                .attribute("unconfirmed", String.valueOf(unconfirmed))
                .attribute("summary", summary)
                .attribute("before", HexFormat.of().toHexDigits(before))
                .attribute("after", HexFormat.of().toHexDigits(after))
                .attribute("weight", String.valueOf(weight));
        restored.ifPresent(earlier -> xml.attribute("restored", String.valueOf(earlier)));
    }

    /** Empty if the element has no record, or one that this release cannot read. */
    static Optional<CommitRecord> readFrom(Element element) {
        try {
            return Optional.of(new CommitRecord(
                    Long.parseLong(text(element, "id")),
                    Instant.parse(text(element, "time")),
                    new Author(
                            Via.valueOf(text(element, "via")),
                            text(element, "user"),
                            text(element, "host"),
                            Long.parseLong(text(element, "session")),
                            text(element, "comment")),
                    Cause.valueOf(text(element, "cause")),
                    element.attribute("", "restored").map(Long::valueOf),
                    Boolean.parseBoolean(text(element, "unconfirmed")),
                    text(element, "summary"),
                    HexFormat.fromHexDigitsToLong(text(element, "before")),
                    HexFormat.fromHexDigitsToLong(text(element, "after")),
                    Long.parseLong(text(element, "weight"))));
        } catch (NoSuchElementException | IllegalArgumentException | DateTimeException _) {
            return Optional.empty();
        }
    }

    private static String text(Element element, String attribute) {
        return element.attribute("", attribute).orElseThrow();
    }
}
