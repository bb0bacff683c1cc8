package io.vccvd.dataplane.forward;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.Discard;
import org.jspecify.annotations.Nullable;

/** Receives the OAM of an LSP. Each method returns why it discarded the packet, or null. */
public interface LspOamReceiver {
    /** Takes what follows a GAL (RFC 5586 §4.2.1.1). */
    @Nullable
    Discard receiveAfterGal(ByteBuf packet, boolean ttlExpired);

    /** Takes what follows the LSP's label where that is the last, which should be IP. */
    @Nullable
    Discard receiveAfterLabel(ByteBuf packet, boolean ttlExpired);
}
