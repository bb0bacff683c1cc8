package io.vccvd.dataplane.tp;

/** How on-demand OAM travels on an LSP (RFC 6426 §3). In IP, route verification is inside an LSP ping. */
public enum Encapsulation {
    /** After the GAL and an associated channel header. */
    NON_IP,
    /** In IP and UDP, after the GAL and an associated channel header. */
    IP_ACH,
    /** In IP and UDP, right after the LSP's label. */
    IP
}
