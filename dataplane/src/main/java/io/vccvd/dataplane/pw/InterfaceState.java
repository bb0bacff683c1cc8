package io.vccvd.dataplane.pw;

/**
 * A network interface, as the kernel last described it.
 *
 * @param enabled whether it is administratively up
 * @param up whether it can carry frames
 * @param mac its address, in the low 48 bits
 */
public record InterfaceState(boolean present, boolean enabled, boolean up, int mtu, long mac) {
    public static final InterfaceState ABSENT = new InterfaceState(false, false, false, 0, 0);
}
