package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.state.EngineState;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Counts what may come from one pseudowire's peer with a label or a session ID that no pseudowire has. */
final class StrayNumbers {
    /** How many packets have come with a number. */
    record Count(long number, long packets) {}

    private final EngineState engine;
    private final TunnelConfig tunnel;
    private List<Offender> atMark = List.of();

    StrayNumbers(EngineState engine, TunnelConfig tunnel) {
        this.engine = engine;
        this.tunnel = tunnel;
    }

    /** Counts from now. */
    void mark() {
        atMark = offenders();
    }

    /** Of the numbers that have come at least three quarters as often as expected, the one that is nearest to that. */
    Optional<Count> sinceMark(int expected) {
        return offenders().stream()
                .map(stray -> new Count(stray.value(), packetsSinceMark(stray)))
                .filter(count -> 4 * count.packets() >= 3L * expected)
                .min(Comparator.comparing(count -> Math.abs(count.packets() - expected)));
    }

    private List<Offender> offenders() {
        Discard reason = tunnel.transport() instanceof Transport.Mpls ? Discard.UNKNOWN_LABEL : Discard.UNKNOWN_SESSION;
        return engine.totals().offenders(reason).stream()
                .filter(stray -> stray.field() == Offender.Field.LABEL || stray.field() == Offender.Field.SESSION_ID)
                .filter(this::mayBeFromPeer)
                .toList();
    }

    /** A packet that came on Ethernet has no IP source, and is known only by its interface. */
    private boolean mayBeFromPeer(Offender stray) {
        return switch (tunnel.transport()) {
            case Transport.MplsEthernet link ->
                stray.peer().isEmpty() && (link.isRouted() || stray.port().equals(Optional.of(link.interfaceName())));
            case Transport.MplsTp _ -> true;
            default -> stray.peer().equals(Optional.of(tunnel.remoteAddress()));
        };
    }

    private long packetsSinceMark(Offender stray) {
        return stray.packets()
                - atMark.stream()
                        .filter(earlier -> earlier.value() == stray.value()
                                && earlier.peer().equals(stray.peer())
                                && earlier.mac().equals(stray.mac())
                                && earlier.port().equals(stray.port()))
                        .mapToLong(Offender::packets)
                        .sum();
    }
}
