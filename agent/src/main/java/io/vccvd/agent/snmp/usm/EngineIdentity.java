package io.vccvd.agent.snmp.usm;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StateException;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The SNMP engine's ID, made once, and the number of its starts (RFC 3411 §5, RFC 3414 §2.2.2). */
public final class EngineIdentity {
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
        Path file = directory.resolve(EngineFile.NAME);
        Optional<String> content = directory.read(EngineFile.NAME);
        if (content.isEmpty() && directory.holdsConfiguration()) {
            // Under a new ID, the stored SNMPv3 keys would silently stop working.
            throw StateException.missing(file, cure());
        }
        EngineFile next = EngineFile.parse(content.orElseGet(() -> fresh() + "\n"))
                .orElseThrow(
                        () -> StateException.damaged(file, "it does not hold an engine ID and a boot count", cure()))
                .started(Instant.now());
        try {
            Thread.sleep(next.leadOverClock(Instant.now()));
        } catch (InterruptedException _) {
            Thread.currentThread().interrupt();
        }
        return new EngineIdentity(next.id(), next.boots(), directory.update(EngineFile.NAME, next.text()));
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
