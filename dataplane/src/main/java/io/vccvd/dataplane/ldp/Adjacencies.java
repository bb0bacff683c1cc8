package io.vccvd.dataplane.ldp;

import static java.util.stream.Collectors.joining;

import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.Timer;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The hellos that keep one neighbour known, and what they say about the family of its session (RFC 7552 §6.1.1). */
final class Adjacencies {
    /** Where hellos come from: an interface, or an address. */
    record Source(Family family, boolean onLink, String name) {
        static Source link(Family family, String name) {
            return new Source(family, true, name);
        }

        static Source target(InetAddress address) {
            return new Source(Family.of(address), false, Family.text(address));
        }

        @Override
        public String toString() {
            return onLink && family == Family.IPV6 ? name + " (IPv6)" : name;
        }
    }

    /** Why a neighbour may have no session: the status that tells it, and words for the operator. */
    record Conflict(Status status, String text) {}

    private record Adjacency(Timer hold, Optional<Integer> preference) {}

    private final Map<Source, Adjacency> bySource = new HashMap<>();
    private final Scheduler scheduler;
    private final Consumer<Source> expired;

    Adjacencies(Scheduler scheduler, Consumer<Source> expired) {
        this.scheduler = scheduler;
        this.expired = expired;
    }

    /** Says whether the hello is news: the first from there, or one with another preference. */
    boolean heard(Source source, int holdSeconds, Optional<Integer> preference) {
        Adjacency before = bySource.get(source);
        Timer hold = before == null ? scheduler.silenceTimer(() -> expired.accept(source)) : before.hold();
        hold.set(scheduler.now() + TimeUnit.SECONDS.toNanos(holdSeconds));
        bySource.put(source, new Adjacency(hold, preference));
        return before == null || !before.preference().equals(preference);
    }

    boolean remove(Source source) {
        Adjacency removed = bySource.remove(source);
        if (removed != null) {
            removed.hold().cancel();
        }
        return removed != null;
    }

    void clear() {
        bySource.values().forEach(adjacency -> adjacency.hold().cancel());
        bySource.clear();
    }

    boolean isEmpty() {
        return bySource.isEmpty();
    }

    boolean has(Source source) {
        return bySource.containsKey(source);
    }

    boolean has(Family family) {
        return bySource.keySet().stream().anyMatch(source -> source.family() == family);
    }

    boolean hasLink(Family family) {
        return bySource.keySet().stream().anyMatch(source -> source.onLink() && source.family() == family);
    }

    /** Whether the neighbour sends the Dual-Stack TLV. */
    boolean isDualStack() {
        return preferences().findAny().isPresent();
    }

    private Stream<Integer> preferences() {
        return bySource.values().stream().flatMap(adjacency -> adjacency.preference().stream());
    }

    /** The family that a new session is to use. There may be no hello of it yet. */
    Family transport(LdpSettings settings) {
        return settings.preference().filter(_ -> isDualStack()).orElse(has(Family.IPV4) ? Family.IPV4 : Family.IPV6);
    }

    Optional<Conflict> conflict(LdpSettings settings) {
        return settings.preference().flatMap(ours -> mismatch(ours).or(this::noncompliance));
    }

    private Optional<Conflict> mismatch(Family ours) {
        return preferences()
                .filter(theirs -> theirs != ours.version())
                .findAny()
                .map(
                        theirs -> new Conflict(
                                Status.TRANSPORT_CONNECTION_MISMATCH,
                                theirs == Family.IPV4.version() || theirs == Family.IPV6.version()
                                        ? "the peer prefers sessions over IPv%d, and this end over %s: change ldp/ipv6/mode, or the peer"
                                                .formatted(theirs, ours)
                                        : "the peer's Dual-Stack TLV prefers neither IPv4 nor IPv6: have it use the format of RFC 7552"));
    }

    private Optional<Conflict> noncompliance() {
        long familiesWithoutTlv = bySource.entrySet().stream()
                .filter(entry -> entry.getValue().preference().isEmpty())
                .map(entry -> entry.getKey().family())
                .distinct()
                .count();
        return familiesWithoutTlv < 2
                ? Optional.empty()
                : Optional.of(
                        new Conflict(
                                Status.DUAL_STACK_NONCOMPLIANCE,
                                "the peer sends hellos over IPv4 and IPv6 without the Dual-Stack TLV: turn one family off there"));
    }

    @Override
    public String toString() {
        return bySource.keySet().stream().map(Source::toString).sorted().collect(joining(", "));
    }
}
