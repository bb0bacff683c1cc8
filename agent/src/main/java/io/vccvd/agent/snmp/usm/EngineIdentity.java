package io.vccvd.agent.snmp.usm;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StateException;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The SNMP engine's ID, made once, and the number of its starts (RFC 3411 §5, RFC 3414 §2.2.2). */
public final class EngineIdentity {
    private static final String FILE = "snmp-engine";
    /** The final line feed shows that the count has lost no digit. */
    private static final Pattern CONTENT = Pattern.compile("id ((?:[0-9a-f]{2}){5,32})\\s+boots ([0-9]{1,9})\\s+");

    /** Enterprise 32473, and format 5: octets chosen by the administrator. */
    private static final String PREFIX = "80007ed905";

    private final String hex;
    private final int boots;
    private final CompletableFuture<?> counted;

    public EngineIdentity(String hex, int boots) {
        this(hex, boots, CompletableFuture.completedFuture(true));
    }

    private EngineIdentity(String hex, int boots, CompletableFuture<?> counted) {
        this.hex = hex;
        this.boots = boots;
        this.counted = counted;
    }

    /** Reads or makes the identity, and counts this start durably: now, or as soon as the disk allows. */
    public static EngineIdentity boot(StateDirectory directory) throws IOException {
        Optional<String> content = directory.read(FILE);
        if (content.isEmpty() && directory.holdsConfiguration()) {
            // Under a new ID, the stored SNMPv3 keys would silently stop working.
            throw StateException.missing(directory.resolve(FILE), cure());
        }
        Matcher stored = CONTENT.matcher(content.orElseGet(() -> fresh() + "\n"));
        if (!stored.matches()) {
            throw StateException.damaged(
                    directory.resolve(FILE), "it does not hold an engine ID and a boot count", cure());
        }
        String hex = stored.group(1);
        int boots = Integer.parseInt(stored.group(2)) + 1;
        return new EngineIdentity(hex, boots, directory.update(FILE, "id " + hex + "\nboots " + boots + "\n"));
    }

    private static String cure() {
        return "restore it from a backup, or write the line \"" + fresh()
                + "\" into it and then give the SNMPv3 users' pass phrases again";
    }

    private static String fresh() {
        byte[] random = new byte[12];
        new SecureRandom().nextBytes(random);
        return "id " + PREFIX + HexFormat.of().formatHex(random) + " boots 0";
    }

    public String hex() {
        return hex;
    }

    public int boots() {
        return boots;
    }

    /**
     * Whether the boot count is on the disk. Until it is, the next start would have the same one, and messages of this
     * start could be replayed in that: so the agent must not act as an authoritative SNMPv3 engine.
     */
    public boolean isCounted() {
        return counted.isDone();
    }

    /** Runs an action once the boot count is on the disk, which may be at once. */
    public void whenCounted(Runnable action) {
        var _ = counted.thenRun(action);
    }

    /** Whether an SNMPv3 user's keys work here. Those in a backup of another agent may be for that one alone. */
    public boolean hasKeysOf(Container user) {
        return Stream.of("auth-password", "priv-password")
                .map(leaf -> user.optional(leaf).flatMap(UsmKey::parse))
                .allMatch(key -> key.filter(found ->
                                found.engine().equals(hex) || found.master().isPresent())
                        .isPresent());
    }

    public byte[] bytes() {
        return HexFormat.of().parseHex(hex);
    }
}
