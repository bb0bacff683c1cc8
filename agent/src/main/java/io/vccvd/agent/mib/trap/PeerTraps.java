package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.Silences;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.mib.SignallingMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.snmp4j.smi.VariableBinding;

/** Turns what happens to LDP sessions and L2TP control connections into SNMP notifications. */
public final class PeerTraps implements EventRoute.Listener, Review.Check {
    private final Peers peers;
    private final SignallingMib mib;
    private final Lane lane;
    private final Told told;
    private final Silences silences;

    /** The peers that went down under a shelf, and still are. */
    private final Map<Subject, Peers.Peer> withheld = new HashMap<>();

    public PeerTraps(Peers peers, SignallingMib mib, Lane lane, Told told, Silences silences) {
        this.silences = silences;
        this.peers = peers;
        this.mib = mib;
        this.lane = lane;
        this.told = told;
    }

    private static String topicOf(Peers.Protocol protocol) {
        return "peer/" + CanonicalForm.of(protocol);
    }

    private static Subject subjectOf(Peers.Peer peer) {
        return Subject.named(topicOf(peer.protocol()), peer.name());
    }

    /** A peer is remembered while it is up, not while it is down: one that is down may have no row to be found by. */
    @Override
    public void changed(Peers.Peer peer) {
        Subject subject = subjectOf(peer);
        withheld.remove(subject);
        if (silences.coverage().covers(peer)) {
            if (!peer.up()) {
                withheld.put(subject, peer);
                told.withhold(subject);
                return;
            } else if (told.isSurelyRaised(subject)) {
                // Targets never heard that it was down.
                return;
            }
        }
        List<VariableBinding> bindings = mib.about(peer);
        lane.tell(new Word(subject, peer.up(), peer.up() ? VccvdMib.PEER_UP : VccvdMib.PEER_DOWN, () -> bindings));
    }

    @Override
    public void shelvesChanged() {
        if (!withheld.isEmpty()) {
            // An L2TP peer that has no row was deleted.
            Set<Subject> listed = peers.all().stream().map(PeerTraps::subjectOf).collect(Collectors.toSet());
            withheld.values()
                    .removeIf(peer -> peer.protocol() == Peers.Protocol.L2TP && !listed.contains(subjectOf(peer)));
            List.copyOf(withheld.values()).forEach(this::changed);
        }
    }

    @Override
    public void review() {
        Set<Subject> missing = new HashSet<>(told.raised(topicOf(Peers.Protocol.LDP)));
        Set<Subject> deleted = new HashSet<>(told.raised(topicOf(Peers.Protocol.L2TP)));
        for (Peers.Peer peer : peers.all()) {
            if ((missing.remove(subjectOf(peer)) || deleted.remove(subjectOf(peer))) && !peer.up()) {
                changed(peer);
            }
        }
        deleted.forEach(told::forget);
        for (Subject subject : missing) {
            Optional.ofNullable(withheld.get(subject))
                    .or(() -> undiscovered(subject.name()))
                    .ifPresentOrElse(this::changed, () -> told.forget(subject));
        }
    }

    /** Only its LSR ID is known, which is most often its transport address too. A damaged file may give no LSR ID. */
    private static Optional<Peers.Peer> undiscovered(String lsrId) {
        try {
            return Optional.of(new Peers.Peer(
                    Peers.Protocol.LDP,
                    lsrId,
                    InetAddress.ofLiteral(lsrId),
                    false,
                    false,
                    false,
                    "it is no longer discovered",
                    0,
                    Map.of()));
        } catch (IllegalArgumentException _) {
            return Optional.empty();
        }
    }
}
