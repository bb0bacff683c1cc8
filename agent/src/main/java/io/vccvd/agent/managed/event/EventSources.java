package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.Lsp;
import io.vccvd.dataplane.tp.LspListener;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.tp.PseudowireRoute;
import io.vccvd.dataplane.tp.TraceResult;
import java.util.Optional;

/**
 * The start of the {@link EventRoute}. It hears the engine and the commits on their own threads, finds the managed object that
 * each event is about, and puts the event on the route. Nothing here waits.
 */
public record EventSources(EventRoute route, Pseudowires pseudowires, Lsps lsps)
        implements Pseudowires.Listener, Lsps.Listener, LspListener {

    public void happened(Event event) {
        sourceOf(event.status()).ifPresent(source -> route.offer(new ManagedEvent.PseudowireChanged(source, event)));
    }

    public void traced(Pseudowire pseudowire, PseudowireRoute found) {
        sourceOf(pseudowire.status())
                .ifPresent(source -> route.offer(new ManagedEvent.PseudowireTraced(source, found)));
    }

    public void peerChanged(Peers.Peer peer) {
        route.offer(new ManagedEvent.PeerChanged(peer));
    }

    @Override
    public void configured(ManagedPseudowire pseudowire) {
        pseudowire.pseudowire().watchFindings(_ -> route.offer(new ManagedEvent.FindingsChanged(pseudowire)));
        route.offer(new ManagedEvent.PseudowireConfigured(pseudowire));
    }

    @Override
    public void renamed(ManagedPseudowire pseudowire, String oldName) {
        route.offer(new ManagedEvent.PseudowireRenamed(pseudowire, oldName));
    }

    @Override
    public void deleted(ManagedPseudowire pseudowire) {
        route.offer(new ManagedEvent.PseudowireDeleted(pseudowire));
    }

    @Override
    public void deleted(ManagedLsp lsp) {
        route.offer(new ManagedEvent.LspDeleted(lsp));
    }

    @Override
    public void changed(Lsp lsp, Optional<LspStatus> before, LspStatus after) {
        sourceOf(lsp).ifPresent(source -> route.offer(new ManagedEvent.LspChanged(source, before, after)));
    }

    @Override
    public void traced(Lsp lsp, TraceResult result) {
        sourceOf(lsp).ifPresent(source -> route.offer(new ManagedEvent.LspTraced(source, result)));
    }

    private Optional<ManagedPseudowire> sourceOf(PseudowireStatus status) {
        return pseudowires.sourceOf(status);
    }

    private Optional<ManagedLsp> sourceOf(Lsp lsp) {
        return lsps.admitted(lsp.status().config().name());
    }
}
