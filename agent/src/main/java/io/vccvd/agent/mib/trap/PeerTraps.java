package io.vccvd.agent.mib.trap;

import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.mib.SignallingMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.snmp.notify.Subject;
import io.vccvd.agent.snmp.notify.Told;
import io.vccvd.agent.snmp.notify.Word;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.snmp4j.smi.VariableBinding;

/** Turns what happens to LDP sessions and L2TP control connections into SNMP notifications. */
public final class PeerTraps implements EventRoute.Listener, Review.Check {
    private final Peers peers;
    private final SignallingMib mib;
    private final Lane lane;
    private final Told told;

    public PeerTraps(Peers peers, SignallingMib mib, Lane lane, Told told) {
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
        List<VariableBinding> bindings = mib.about(peer);
        lane.tell(new Word(
                subjectOf(peer), peer.up(), peer.up() ? VccvdMib.PEER_UP : VccvdMib.PEER_DOWN, () -> bindings));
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
            // Only its LSR ID is known, which is most often its transport address too.
            told.forget(subject);
            changed(new Peers.Peer(
                    Peers.Protocol.LDP,
                    subject.name(),
                    InetAddress.ofLiteral(subject.name()),
                    false,
                    false,
                    false,
                    "it is no longer discovered",
                    0,
                    Map.of()));
        }
    }
}
