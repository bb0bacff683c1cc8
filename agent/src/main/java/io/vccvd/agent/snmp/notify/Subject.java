package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.CanonicalForm;

/**
 * A thing whose state is notified. Notifications about one subject reach each target in order, and the last one always
 * does.
 *
 * @param topic one word for the pair of notifications, such as that of pwUp and pwDown. It is stored across restarts.
 * @param index the thing's row in its table, or 0 if it has a name instead
 */
public record Subject(String topic, long index, String name) {
    public static Subject row(String topic, long index) {
        return new Subject(topic, index, "");
    }

    public static Subject named(String topic, String name) {
        return new Subject(topic, 0, name);
    }

    public static Subject alarm(Alarms.Type type, String resource) {
        return named(topicOf(type), resource);
    }

    public static String topicOf(Alarms.Type type) {
        return "alarm/" + CanonicalForm.of(type);
    }

    boolean isRow() {
        return index != 0;
    }

    /** What it is filed under in a {@link Backlog}. */
    Object key() {
        return isRow() ? new Span(topic, index, index) : this;
    }
}
