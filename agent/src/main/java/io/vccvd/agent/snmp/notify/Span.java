package io.vccvd.agent.snmp.notify;

/** Neighbouring rows of one topic, from the first index to the last. */
record Span(String topic, long first, long last) implements Comparable<Span> {
    Span with(long from, long to) {
        return new Span(topic, from, to);
    }

    Span row(long index) {
        return with(index, index);
    }

    /** Whether the other begins just where this ends. */
    boolean precedes(Span other) {
        return topic.equals(other.topic) && last + 1 == other.first;
    }

    /** By where they begin, which orders spans that do not overlap. */
    @Override
    public int compareTo(Span other) {
        return topic.equals(other.topic) ? Long.compare(first, other.first) : topic.compareTo(other.topic);
    }
}
