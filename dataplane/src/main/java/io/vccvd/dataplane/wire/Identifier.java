package io.vccvd.dataplane.wire;

import io.netty.buffer.ByteBuf;
import java.util.HexFormat;

/** An attachment group or individual identifier of FEC 129: a type, and a value in hex (RFC 8077 §6.2.2). */
public record Identifier(int type, String hex) {
    /** Appends the type, the length and the value. */
    public void write(ByteBuf out) {
        out.writeByte(type).writeByte(hex.length() / 2).writeBytes(bytes());
    }

    public byte[] bytes() {
        return HexFormat.of().parseHex(hex);
    }
}
