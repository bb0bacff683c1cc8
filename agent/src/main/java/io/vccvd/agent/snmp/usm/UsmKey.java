package io.vccvd.agent.snmp.usm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snmp4j.agent.mo.snmp.KeyChange;
import org.snmp4j.security.AuthenticationProtocol;
import org.snmp4j.smi.OctetString;

/**
 * A key of an SNMPv3 user, as the configuration holds it: {@code $key$HASH$ENGINE$LOCALISED}, in hex, and then
 * {@code $MASTER} while informs need it (RFC 3414 §2.6). A privacy key that was changed by SET is known only as far as its
 * cipher uses it, and says so: {@code $key$HASH+CIPHER$ENGINE$LOCALISED}.
 *
 * @param hash the user's auth-protocol, whose hash makes both of its keys
 * @param cipher the one priv-protocol that the key serves, if it is not a whole digest
 * @param master the key before it is localised
 */
public record UsmKey(String hash, Optional<String> cipher, String engine, String localised, Optional<String> master) {
    static final String PREFIX = "$key$";

    private static final String OCTETS = "((?:[0-9a-f]{2})+)";
    private static final Pattern STORED =
            Pattern.compile("\\$key\\$(sha-(?:1|224|256|384|512))(?:\\+(aes-(?:128|256)))?\\$" + OCTETS + "\\$" + OCTETS
                    + "(?:\\$" + OCTETS + ")?");
    private static final HexFormat HEX = HexFormat.of();
    private static final int STRETCHED_BYTES = 1 << 20;

    public static Optional<UsmKey> parse(String text) {
        Matcher parts = STORED.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        UsmKey key = new UsmKey(
                parts.group(1),
                Optional.ofNullable(parts.group(2)),
                parts.group(3),
                parts.group(4),
                Optional.ofNullable(parts.group(5)));
        return Optional.of(key)
                .filter(_ -> key.bytes().length == key.length(key.cipher))
                .filter(_ -> key.cipher.isEmpty() || key.master.isEmpty());
    }

    /** RFC 3414 appendix A.2. */
    static UsmKey derive(String passPhrase, String hash, String engine) {
        byte[] phrase = passPhrase.getBytes(UTF_8);
        byte[] stretched = new byte[STRETCHED_BYTES];
        for (int i = 0; i < stretched.length; i++) {
            stretched[i] = phrase[i % phrase.length];
        }
        return new UsmKey(
                        hash,
                        Optional.empty(),
                        "",
                        "",
                        Optional.of(HEX.formatHex(digest(hash).digest(stretched))))
                .localisedTo(engine);
    }

    /** The key for another engine. It needs the master key. */
    UsmKey localisedTo(String otherEngine) {
        String key = master.orElseThrow();
        return new UsmKey(
                hash,
                cipher,
                otherEngine,
                HEX.formatHex(digest(hash).digest(HEX.parseHex(key + otherEngine + key))),
                master);
    }

    UsmKey withMaster(Optional<String> key) {
        return new UsmKey(hash, cipher, engine, localised, key);
    }

    /** How many octets of key a priv-protocol uses or, without one, the auth-protocol. */
    public int length(Optional<String> privProtocol) {
        return privProtocol
                .map(name -> Integer.parseInt(name.substring("aes-".length())) / Byte.SIZE)
                .orElseGet(() -> digest(hash).getDigestLength());
    }

    /**
     * The key that a value of RFC 3414's KeyChange makes of this one.
     *
     * @param change a random part and a delta, each of the key's {@link #length}
     * @param privProtocol empty for an authentication key
     */
    public UsmKey changedBy(byte[] change, AuthenticationProtocol authProtocol, Optional<String> privProtocol) {
        int length = length(privProtocol);
        OctetString changed =
                KeyChange.changeKey(authProtocol, new OctetString(bytes(length)), new OctetString(change), length);
        return new UsmKey(hash, privProtocol, engine, HEX.formatHex(changed.getValue()), Optional.empty());
    }

    byte[] bytes() {
        return HEX.parseHex(localised);
    }

    /** The key cut or, as net-snmp does it for AES-256, extended by its own hash. */
    byte[] bytes(int length) {
        return Arrays.copyOf(HEX.parseHex(localised + HEX.formatHex(digest(hash).digest(bytes()))), length);
    }

    public String toStored() {
        return PREFIX + hash + cipher.map("+"::concat).orElse("") + "$" + engine + "$" + localised
                + master.map("$"::concat).orElse("");
    }

    @Override
    public String toString() {
        return "a " + hash + " key";
    }

    private static MessageDigest digest(String hash) {
        try {
            return MessageDigest.getInstance(hash.toUpperCase(Locale.ROOT));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }
}
