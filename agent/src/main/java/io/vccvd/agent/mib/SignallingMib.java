package io.vccvd.agent.mib;

import static io.vccvd.agent.snmp.Smi.address;
import static io.vccvd.agent.snmp.Smi.addressType;
import static io.vccvd.agent.snmp.Smi.below;
import static io.vccvd.agent.snmp.Smi.text;
import static io.vccvd.agent.snmp.Smi.ticks;
import static io.vccvd.agent.snmp.Smi.truth;
import static io.vccvd.agent.snmp.Smi.unsigned;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.SelectionNote;
import io.vccvd.agent.snmp.Lane;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Subject;
import io.vccvd.agent.snmp.Told;
import io.vccvd.agent.snmp.Word;
import io.vccvd.agent.store.Indexes;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.wire.IpAddress;
import io.vccvd.mibs.VccvdMib;
import java.net.InetAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.VariableBinding;

/** VCCVD-MIB's tables of peers and of negotiations, and the notifications of peers. */
final class SignallingMib implements EventRoute.Listener, Rows<Peers.Peer> {
    private static final int NAME = 3;
    private static final int ADDRESS_TYPE = 4;
    private static final int ADDRESS = 5;
    private static final int DETAIL = 7;

    private final ManagedObjects objects;
    private final Peers peers;
    private final Lane lane;
    private final Told told;
    private Rows<Peers.Peer> snapshot = Rows.listed(List.of());
    private long version = -1;

    SignallingMib(Mib mib, ManagedObjects objects, Notifier notifier, Review review) {
        this.objects = objects;
        peers = objects.engine().peers();
        mib.table(VccvdMib.PEER_ENTRY, this)
                .column(NAME, peer -> text(peer.name()))
                .column(ADDRESS_TYPE, peer -> addressType(peer.address()))
                .column(ADDRESS, peer -> address(peer.address()))
                .column(6, peer -> truth(peer.up()))
                .column(DETAIL, peer -> text(peer.detail()))
                .column(8, peer -> truth(peer.authenticated()))
                .column(9, peer -> ticks(objects.uptime().ticksAt(peer.changedAt())))
                .column(10, peer -> unsigned(peer.bindings().size()));
        mib.table(VccvdMib.SIGNALLING_ENTRY, Rows.numbered(objects.pseudowires().byIndex()))
                .column(1, row -> text(row.status().negotiation().detail()))
                .column(2, row -> text(SelectionNote.of(row.status()).orElse("")));
        lane = notifier.newLane();
        told = notifier.told();
        objects.events().addUrgentListener(this);
        review.eachTime(this::correct);
    }

    private static String topicOf(Peers.Protocol protocol) {
        return "peer/" + CanonicalForm.of(protocol);
    }

    private static Subject subjectOf(Peers.Peer peer) {
        return Subject.named(topicOf(peer.protocol()), peer.name());
    }

    /** It is being up that a later word has to end, since a peer that is down may have no row to show it. */
    @Override
    public void changed(Peers.Peer peer) {
        List<VariableBinding> bindings = bindings(peer);
        lane.tell(new Word(
                subjectOf(peer), peer.up(), peer.up() ? VccvdMib.PEER_UP : VccvdMib.PEER_DOWN, () -> bindings));
    }

    private void correct() {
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

    private List<VariableBinding> bindings(Peers.Peer peer) {
        OID index = indexOf(peer);
        Function<Integer, OID> column =
                number -> below(VccvdMib.PEER_ENTRY, number).append(index);
        return List.of(
                new VariableBinding(column.apply(NAME), text(peer.name())),
                new VariableBinding(column.apply(ADDRESS_TYPE), addressType(peer.address())),
                new VariableBinding(column.apply(ADDRESS), address(peer.address())),
                new VariableBinding(column.apply(DETAIL), text(peer.detail())));
    }

    private OID indexOf(Peers.Peer peer) {
        return peer.protocol() == Peers.Protocol.LDP
                ? below(
                        new OID(),
                        1,
                        IpAddress.of(InetAddress.ofLiteral(peer.name())).low())
                : below(
                        new OID(),
                        2,
                        objects.datastore()
                                .running()
                                .indexes()
                                .find(Indexes.Kind.TUNNEL, peer.name())
                                .orElse(0L));
    }

    @Override
    public Peers.@Nullable Peer get(OID index) {
        return rows().get(index);
    }

    @Override
    public @Nullable Row<Peers.Peer> after(OID index) {
        return rows().after(index);
    }

    private synchronized Rows<Peers.Peer> rows() {
        if (version != peers.version()) {
            version = peers.version();
            NavigableMap<OID, Peers.Peer> byIndex = new TreeMap<>();
            peers.all().forEach(peer -> byIndex.put(indexOf(peer), peer));
            snapshot = Rows.indexed(byIndex);
        }
        return snapshot;
    }
}
