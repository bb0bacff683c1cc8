package io.vccvd.dataplane.bfd;

import java.util.HexFormat;
import java.util.Map;

/**
 * How a session's packets are authenticated (RFC 5880 §6.7). A packet is accepted with any of the keys, so a key is
 * changed without a failure by adding the new one at both ends, sending with it, and then removing the old one.
 *
 * @param keys by their ID, in hex
 */
public record BfdAuthentication(Type type, Map<Integer, String> keys, int sendKey) {
    /** In the order of their codes, from 1. */
    public enum Type {
        SIMPLE_PASSWORD,
        KEYED_MD5,
        METICULOUS_KEYED_MD5,
        KEYED_SHA1,
        METICULOUS_KEYED_SHA1;

        public int code() {
            return ordinal() + 1;
        }

        /** The size of the digest, which is also the most that a key may have. */
        int keyBytes() {
            return this == KEYED_SHA1 || this == METICULOUS_KEYED_SHA1 ? 20 : 16;
        }

        boolean isMeticulous() {
            return this == METICULOUS_KEYED_MD5 || this == METICULOUS_KEYED_SHA1;
        }
    }

    public BfdAuthentication {
        keys = Map.copyOf(keys);
        if (!keys.containsKey(sendKey) || keys.keySet().stream().anyMatch(id -> id >>> 8 != 0)) {
            throw new IllegalArgumentException("key IDs are 0 to 255, and the key to send with must be among them");
        }
        if (keys.values().stream()
                .map(HexFormat.of()::parseHex)
                .anyMatch(key -> key.length == 0 || key.length > type.keyBytes())) {
            throw new IllegalArgumentException("a key has 1 to " + type.keyBytes() + " bytes");
        }
    }

    @Override
    public String toString() {
        return type + " with the keys " + keys.keySet();
    }
}
