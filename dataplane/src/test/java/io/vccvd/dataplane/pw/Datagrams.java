package io.vccvd.dataplane.pw;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.wire.Checksum;
import java.util.HexFormat;

/** Makes IP packets whose lengths and checksums are right, which a fuzzer would not manage by chance. */
final class Datagrams {
    private Datagrams() {}

    /** From the far end to the near one, with a TTL of 255. */
    static byte[] udp(boolean v6, int port, byte[] payload) {
        return repair(HexFormat.of()
                .parseHex(header(v6, 17)
                        + "c001%04x00000000".formatted(port)
                        + HexFormat.of().formatHex(payload)));
    }

    static String header(boolean v6, int protocol) {
        String address = "20010db8" + "00".repeat(11);
        return v6
                ? "600000000000%02xff%s02%s01".formatted(protocol, address, address)
                : "4500000000000000ff%02x0000c0000202c0000201".formatted(protocol);
    }

    /** Sets as many lengths and checksums as the packet has room for. */
    static byte[] repair(byte[] original) {
        byte[] bytes = original.clone();
        boolean v6 = bytes.length > 0 && bytes[0] >> 4 == 6;
        if (bytes.length < (v6 ? 40 : 20)) {
            return bytes;
        }
        ByteBuf packet = Unpooled.wrappedBuffer(bytes);
        int message = v6 ? 40 : (bytes[0] & 0xF) * 4;
        int protocol = packet.getUnsignedByte(v6 ? 6 : 9);
        if (v6) {
            packet.setShort(4, bytes.length - 40);
            if (protocol == 0 && bytes.length >= 42) {
                protocol = packet.getUnsignedByte(40);
                message += 8 + 8 * packet.getUnsignedByte(41);
            }
        } else {
            packet.setShort(2, bytes.length).setShort(10, 0);
            packet.setShort(10, Checksum.finish(Checksum.sum(packet, 0, Math.min(message, bytes.length))));
        }
        int length = bytes.length - message;
        if (length >= 8) {
            int checksum = message + (protocol == 17 ? 6 : 2);
            if (protocol == 17) {
                packet.setShort(message + 4, length);
            }
            packet.setShort(checksum, 0);
            packet.setShort(checksum, Checksum.transport(packet, 0, protocol, message, length));
        }
        return bytes;
    }
}
