package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Pattern;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/** Strings as the indexes of tables (RFC 2578 §7.7). */
public final class Index {
    /** The most octets that a name in an index of the administrative MIBs may have. */
    public static final int LONGEST_NAME = 32;

    private static final int DIGEST_BYTES = 8;
    private static final Pattern SHORTENED = Pattern.compile("(?s).*~[0-9a-f]{16}");

    private Index() {}

    /** The length, and then the octets. */
    public static OID string(byte[] octets) {
        return new OctetString(octets).toSubIndex(false);
    }

    public static OID string(String text) {
        return string(text.getBytes(UTF_8));
    }

    /** The octets alone, as the last part of an index that is declared IMPLIED. */
    public static OID implied(String text) {
        return new OctetString(text.getBytes(UTF_8)).toSubIndex(true);
    }

    public static OID join(OID... parts) {
        OID joined = new OID();
        for (OID part : parts) {
            joined.append(part);
        }
        return joined;
    }

    /** The text of an IMPLIED index, unless it is not UTF-8. */
    public static Optional<String> impliedText(OID index) {
        ByteBuffer octets = ByteBuffer.allocate(index.size());
        for (int number : index.getValue()) {
            if (number >>> Byte.SIZE != 0) {
                return Optional.empty();
            }
            octets.put((byte) number);
        }
        try {
            return Optional.of(UTF_8.newDecoder().decode(octets.flip()).toString());
        } catch (CharacterCodingException _) {
            return Optional.empty();
        }
    }

    /**
     * A name that fits an index, and depends on nothing but the given one. A name of more than 32 octets becomes its
     * beginning, a tilde and 16 digits of its SHA-256. So does one that already ends that way, which could otherwise
     * pass for another.
     */
    public static String shortName(String name) {
        byte[] octets = name.getBytes(UTF_8);
        if (octets.length <= LONGEST_NAME && !SHORTENED.matcher(name).matches()) {
            return name;
        }
        OctetString beginning = (OctetString) Smi.text(name, LONGEST_NAME - 1 - 2 * DIGEST_BYTES);
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(octets);
            return new String(beginning.getValue(), UTF_8) + "~"
                    + HexFormat.of().formatHex(digest, 0, DIGEST_BYTES);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
