package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.event.EventRoute.Listener;
import io.vccvd.agent.managed.shelf.Shelves;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceResult;
import java.util.List;
import java.util.Optional;

/** Something that has happened to a pseudowire, an LSP or a peer, on its way along the {@link EventRoute}. */
sealed interface ManagedEvent {
    /** What it happened to. The events of one source are heard in order. */
    Object source();

    void tell(Listener listener);

    /** An event of the engine's. These can come faster than they are handled, so they can be merged. */
    sealed interface FromEngine extends ManagedEvent {
        /** Of two events of one source and one kind, the later can stand for both. */
        default Class<?> kind() {
            return getClass();
        }

        /** One event that leads from the state before an earlier one of this kind to the state after this one. */
        default FromEngine since(FromEngine earlier) {
            return this;
        }
    }

    /** A commit's deletion. Nothing is heard of its source after it. */
    sealed interface Deletion extends ManagedEvent {}

    record PseudowireConfigured(ManagedPseudowire source) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.configured(source, source.status());
        }
    }

    record PseudowireChanged(ManagedPseudowire source, Event event) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.happened(source, event);
        }

        @Override
        public Class<?> kind() {
            return event.getClass();
        }

        @Override
        public FromEngine since(FromEngine earlier) {
            return new PseudowireChanged(
                    source,
                    switch (((PseudowireChanged) earlier).event()) {
                        case Event.StatusChanged first -> new Event.StatusChanged(event.status(), first.wasUp());
                        case Event.BfdChanged first ->
                            new Event.BfdChanged(event.status(), first.before(), ((Event.BfdChanged) event).bfd());
                        case Event.FaultsChanged first
                        when first.circuitChanged() -> new Event.FaultsChanged(event.status(), true);
                        case Event.FaultsChanged _, Event.PingLossChanged _, Event.Unsolicited _ -> event;
                    });
        }
    }

    record FindingsChanged(ManagedPseudowire source) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.findingsChanged(source);
        }
    }

    record PseudowireTraced(ManagedPseudowire source, PseudowireRoute route) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.traced(source, route);
        }
    }

    record PseudowireShelved(ManagedPseudowire source, boolean shelved) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.shelved(source, shelved);
        }
    }

    record PseudowireDamped(ManagedPseudowire source, boolean damped) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.damped(source, damped);
        }
    }

    record ShelvesChanged(Shelves source) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.shelvesChanged();
        }
    }

    record PseudowireRenamed(ManagedPseudowire source, String oldName) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.renamed(source, oldName);
        }
    }

    record PseudowireDeleted(ManagedPseudowire source) implements Deletion {
        @Override
        public void tell(Listener listener) {
            listener.deleted(source);
        }
    }

    record LspChanged(ManagedLsp source, Optional<LspStatus> before, LspStatus after) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.changed(source, before, after);
        }

        @Override
        public FromEngine since(FromEngine earlier) {
            return new LspChanged(source, ((LspChanged) earlier).before(), after);
        }
    }

    record LspTraced(ManagedLsp source, TraceResult result) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.traced(source, result);
        }
    }

    record LspDeleted(ManagedLsp source) implements Deletion {
        @Override
        public void tell(Listener listener) {
            listener.deleted(source);
        }
    }

    record GroupConfigured(ManagedGroup source, GroupStatus status) implements ManagedEvent {
        @Override
        public void tell(Listener listener) {
            listener.changed(source, status);
        }
    }

    record GroupChanged(ManagedGroup source, GroupStatus status) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.changed(source, status);
        }
    }

    record GroupSwitched(ManagedGroup source, GroupStatus status) implements FromEngine {
        @Override
        public void tell(Listener listener) {
            listener.switched(source, status);
        }
    }

    record GroupDeleted(ManagedGroup source) implements Deletion {
        @Override
        public void tell(Listener listener) {
            listener.deleted(source);
        }
    }

    record PeerChanged(Peers.Peer peer) implements FromEngine {
        @Override
        public Object source() {
            return List.of(peer.protocol(), peer.name());
        }

        @Override
        public void tell(Listener listener) {
            listener.changed(peer);
        }
    }
}
