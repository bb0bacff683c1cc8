package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.wire.IpAddress;
import java.net.Inet6Address;
import java.net.InetAddress;

/** An address family, as LDP's messages have it. */
enum Family {
    IPV4(1, 4, 4, Tlv.TRANSPORT_ADDRESS),
    IPV6(2, 6, 16, Tlv.IPV6_TRANSPORT_ADDRESS);

    private final int number;
    private final int version;
    private final int size;
    private final int transportTlv;

    Family(int number, int version, int size, int transportTlv) {
        this.number = number;
        this.version = version;
        this.size = size;
        this.transportTlv = transportTlv;
    }

    static Family of(InetAddress address) {
        return address instanceof Inet6Address ? IPV6 : IPV4;
    }

    static Family numbered(int number) throws LdpException {
        LdpException.check(number == IPV4.number || number == IPV6.number, Status.UNSUPPORTED_ADDRESS_FAMILY);
        return number == IPV4.number ? IPV4 : IPV6;
    }

    /** IANA's number. */
    int number() {
        return number;
    }

    /** The version of IP, which is also how the Dual-Stack TLV names a preference. */
    int version() {
        return version;
    }

    /** The bytes of an address. */
    int size() {
        return size;
    }

    int transportTlv() {
        return transportTlv;
    }

    /** An IPv4-mapped address stays an IPv6 one, so that it is never taken for the IPv4 address within it. */
    InetAddress read(ByteBuf in) {
        return this == IPV4 ? IpAddress.readV4(in) : new IpAddress(true, in.readLong(), in.readLong()).toInetAddress();
    }

    static boolean isMapped(InetAddress address) {
        IpAddress words = IpAddress.of(address);
        return words.v6() && words.high() == 0 && words.low() >>> Integer.SIZE == 0xFFFF;
    }

    static boolean isLinkLocal(InetAddress address) {
        return address instanceof Inet6Address && address.isLinkLocalAddress();
    }

    /** Whether an address can have a label, or be a transport address (RFC 7552 §6.1, §7.2). */
    static boolean isGlobal(InetAddress address) {
        return of(address) == IPV4
                || !(isLinkLocal(address)
                        || isMapped(address)
                        || address.isMulticastAddress()
                        || address.isAnyLocalAddress());
    }

    /** An address as operators write it: the longest run of zeros in an IPv6 one is left out (RFC 5952 §4.2). */
    static String text(InetAddress address) {
        String full = ":" + address.getHostAddress() + ":";
        for (int groups = 8; groups >= 2 && of(address) == IPV6; groups--) {
            String zeros = ":0".repeat(groups) + ":";
            int at = full.indexOf(zeros);
            if (at >= 0) {
                int end = at + zeros.length();
                return full.substring(Math.min(1, at), at) + "::"
                        + full.substring(end, Math.max(end, full.length() - 1));
            }
        }
        return address.getHostAddress();
    }

    @Override
    public String toString() {
        return "IPv" + version;
    }
}
