/**
 * The host's links, addresses, routes and neighbours. Not API. The {@link HostWatcher} has a thread of its own, on which
 * it tells whatever depends on the host that something has changed; that then asks the {@link HostNetwork} what is so now.
 *
 * <p>Asking the kernel can wait for a lock, so the engine's thread never does. This package knows nothing of pseudowires
 * or tunnels, and uses only {@code port}.
 */
@Internal
@NullMarked
package io.vccvd.dataplane.host;

import io.vccvd.dataplane.Internal;
import org.jspecify.annotations.NullMarked;
