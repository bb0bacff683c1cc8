/**
 * The ping CV types: ICMP echo (RFC 5085 §5.2.1) and LSP ping (RFC 8029, RFC 6426, RFC 6829): codecs, decisions
 * and the pacing of probes. A pseudowire or an LSP sends what they write. They run on the engine's thread.
 *
 * <p>This package is API.
 */
@NullMarked
package io.vccvd.dataplane.ping;

import org.jspecify.annotations.NullMarked;
