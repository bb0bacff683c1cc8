package io.vccvd.dataplane.ping;

import io.vccvd.dataplane.wire.IpAddress;

/** The name by which an LSP ping knows a pseudowire: the fields of FEC 128 (RFC 8029 §3.2.9). */
public record PseudowireFec(IpAddress local, IpAddress remote, int pwId, int pwType) {}
