package io.vccvd.dataplane.tp;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;

/** Passes the news of every LSP to each of a node's listeners. Any thread may add one. */
final class LspListeners implements LspListener {
    private final List<LspListener> listeners = new CopyOnWriteArrayList<>();

    void add(LspListener listener) {
        listeners.add(listener);
    }

    @Override
    public void changed(Lsp lsp, Optional<LspStatus> before, LspStatus after) {
        listeners.forEach(listener -> listener.changed(lsp, before, after));
    }

    @Override
    public void traced(Lsp lsp, TraceResult result) {
        listeners.forEach(listener -> listener.traced(lsp, result));
    }
}
