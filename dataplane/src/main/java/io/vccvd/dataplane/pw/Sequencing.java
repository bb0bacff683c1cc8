package io.vccvd.dataplane.pw;

/** Which frames carry a sequence number. In the order of L2TP's Data Sequencing Levels (RFC 3931 §5.4.4). */
public enum Sequencing {
    NONE,
    NON_IP,
    ALL
}
