package io.vccvd.dataplane.tp;

import java.util.Optional;

/** Hears what happens to LSPs. It is called on the engine's thread, which it must not block. */
public interface LspListener {
    /** There is no status before the first. */
    void changed(Lsp lsp, Optional<LspStatus> before, LspStatus after);

    /** A trace has ended, whoever asked for it. */
    void traced(Lsp lsp, TraceResult result);
}
