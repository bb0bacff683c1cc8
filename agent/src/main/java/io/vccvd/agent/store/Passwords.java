package io.vccvd.agent.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.vccvd.yang.data.Container;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.apache.commons.codec.digest.Crypt;

/** Users' passwords, which are stored as SHA crypt hashes. */
public final class Passwords implements Normaliser {
    private static final String CLEAR = "$0$";
    private static final String SALT_CHARACTERS = "./0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    private static final int SALT_LENGTH = 16;
    private static final int LONGEST_ATTEMPT = 1024;

    /** What an unknown user's attempt is checked against, so that it takes as long as a known one's. */
    private static final String NOBODY = "$6$nobodyhasthissalt$";

    private final RandomGenerator salts;

    public Passwords(RandomGenerator salts) {
        this.salts = salts;
    }

    public static boolean matches(String attempt, Optional<String> hash) {
        if (attempt.length() > LONGEST_ATTEMPT) {
            return false;
        }
        String expected = hash.orElse(NOBODY);
        return MessageDigest.isEqual(Crypt.crypt(attempt, expected).getBytes(UTF_8), expected.getBytes(UTF_8));
    }

    /** The same password keeps its hash, so that the same edit twice changes nothing. */
    @Override
    public Container normalise(Container before, Container after) {
        Container.Builder result = after.toBuilder();
        for (Container user : after.list("system/user").stream().toList()) {
            user.optional("password")
                    .filter(entered -> entered.startsWith(CLEAR))
                    .ifPresent(entered -> {
                        String clear = entered.substring(CLEAR.length());
                        String hash = before.list("system/user")
                                .get(user.key())
                                .flatMap(old -> old.optional("password"))
                                .filter(old -> matches(clear, Optional.of(old)))
                                .orElseGet(() -> Crypt.crypt(clear, "$6$" + newSalt()));
                        result.list(
                                "system/user",
                                users -> users.with(
                                        user.toBuilder().set("password", hash).build()));
                    });
        }
        return result.build();
    }

    private String newSalt() {
        return salts.ints(SALT_LENGTH, 0, SALT_CHARACTERS.length())
                .mapToObj(i -> SALT_CHARACTERS.substring(i, i + 1))
                .collect(joining());
    }
}
