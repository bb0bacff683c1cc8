package io.vccvd.agent.snmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A key of an SNMPv3 user, as the configuration holds it: {@code $key$HASH$ENGINE$LOCALISED}, in hex, and then
 * {@code $MASTER} while informs need it (RFC 3414 §2.6).
 *
 * @param hash the user's auth-protocol, whose hash makes both of its keys
 * @param master the key before it is localised
 */
record UsmKey(String hash, String engine, String localised, Optional<String> master) {
    static final String PREFIX = "$key$";

    private static final Pattern STORED = Pattern.compile(
            "\\$key\\$(sha-(?:1|224|256|384|512))\\$((?:[0-9a-f]{2})+)\\$((?:[0-9a-f]{2})+)(?:\\$((?:[0-9a-f]{2})+))?");
    private static final HexFormat HEX = HexFormat.of();
    private static final int STRETCHED_BYTES = 1 << 20;

    static Optional<UsmKey> parse(String text) {
        Matcher parts = STORED.matcher(text);
        return parts.matches()
                        && parts.group(3).length() == 2 * digest(parts.group(1)).getDigestLength()
                ? Optional.of(
                        new UsmKey(parts.group(1), parts.group(2), parts.group(3), Optional.ofNullable(parts.group(4))))
                : Optional.empty();
    }

    /** RFC 3414 appendix A.2. */
    static UsmKey derive(String passPhrase, String hash, String engine) {
        byte[] phrase = passPhrase.getBytes(UTF_8);
        byte[] stretched = new byte[STRETCHED_BYTES];
        for (int i = 0; i < stretched.length; i++) {
            stretched[i] = phrase[i % phrase.length];
        }
        return new UsmKey(hash, "", "", Optional.of(HEX.formatHex(digest(hash).digest(stretched)))).localisedTo(engine);
    }

    /** The key for another engine. It needs the master key. */
    UsmKey localisedTo(String otherEngine) {
        String key = master.orElseThrow();
        return new UsmKey(
                hash, otherEngine, HEX.formatHex(digest(hash).digest(HEX.parseHex(key + otherEngine + key))), master);
    }

    UsmKey withMaster(Optional<String> key) {
        return new UsmKey(hash, engine, localised, key);
    }

    byte[] bytes() {
        return HEX.parseHex(localised);
    }

    /** The key cut or, as net-snmp does it for AES-256, extended by its own hash. */
    byte[] bytes(int length) {
        return Arrays.copyOf(HEX.parseHex(localised + HEX.formatHex(digest(hash).digest(bytes()))), length);
    }

    String toStored() {
        return PREFIX + hash + "$" + engine + "$" + localised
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
