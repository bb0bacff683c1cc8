package io.vccvd.agent.store;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.sshd.common.config.keys.PublicKeyEntry;
import org.apache.sshd.common.config.keys.PublicKeyEntryResolver;

/** Reads the lines of a user's {@code authorized-key}. */
public final class AuthorizedKeys {
    private static final Pattern LINE = Pattern.compile(
            "\\s*((?:ssh-ed25519|ssh-rsa|ecdsa-sha2-nistp(?:256|384|521))\\s+[A-Za-z0-9+/=]+)(\\s[^\\n]*)?\\s*");
    private static final int SHORTEST_RSA = 2048;

    private AuthorizedKeys() {}

    /** The key of a line, if the line has no options and the key is of a kind and size that is accepted. */
    public static Optional<PublicKey> parse(String line) {
        Matcher parts = LINE.matcher(line);
        if (!parts.matches()) {
            return Optional.empty();
        }
        try {
            return Optional.of(PublicKeyEntry.parsePublicKeyEntry(parts.group(1))
                            .resolvePublicKey(null, Map.of(), PublicKeyEntryResolver.FAILING))
                    .filter(key -> !(key instanceof RSAPublicKey rsa)
                            || rsa.getModulus().bitLength() >= SHORTEST_RSA);
        } catch (IOException | GeneralSecurityException | RuntimeException _) {
            return Optional.empty();
        }
    }
}
