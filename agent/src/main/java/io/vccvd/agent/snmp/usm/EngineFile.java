package io.vccvd.agent.snmp.usm;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What the state directory holds of the SNMP engine.
 *
 * <p>A manager drops messages whose boot count is lower than one that it has seen (RFC 3414 §3.2, step 7b), and a backup
 * cannot know how often the engine has started since it was made. So the first start after a restore takes its count from
 * the clock: the seconds since 2026. Each later start adds one, and is held back if that would overtake the clock. No
 * copy of the engine can therefore have used a count that the clock has yet to reach.
 *
 * @param id the engine ID, in hex
 * @param restored whether no agent has started since the file was restored
 */
public record EngineFile(String id, int boots, boolean restored) {
    public static final String NAME = "snmp-engine";

    /** A restore sets no higher count. At 2^31 - 1 an engine must stop answering (RFC 3414 §2.2.2). */
    public static final int HIGHEST_RESTORED = 2_000_000_000;

    private static final Instant EPOCH = Instant.parse("2026-01-01T00:00:00Z");

    /** A count that is further ahead than this did not come from this clock, and waiting for it would not help. */
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(2);

    /** The final line feed shows that the count has lost no digit. */
    private static final Pattern CONTENT =
            Pattern.compile("id ((?:[0-9a-f]{2}){5,32})\\s+boots ([0-9]{1,10})\\s+(restored\\s+)?");

    public static Optional<EngineFile> parse(String text) {
        Matcher parts = CONTENT.matcher(text);
        return parts.matches() && Long.parseLong(parts.group(2)) < Integer.MAX_VALUE
                ? Optional.of(new EngineFile(parts.group(1), Integer.parseInt(parts.group(2)), parts.group(3) != null))
                : Optional.empty();
    }

    public String text() {
        return "id " + id + "\nboots " + boots + "\n" + (restored ? "restored\n" : "");
    }

    /**
     * The file as a restore leaves it. Where the clock is behind the backup, the backup's time stands in for it. Where the
     * count was ahead of the clock already, it grows by a start for each second since the backup.
     *
     * @param atLeast a count that is known to have been used
     */
    public EngineFile afterRestore(Instant backedUp, Instant now, int atLeast) {
        int then = countAt(backedUp);
        int clock = Math.max(then, countAt(now));
        long grown = Math.min(HIGHEST_RESTORED, (long) boots + (then == 0 ? 0 : clock - then));
        return new EngineFile(id, (int) Math.max(Math.max(grown, clock), Math.max(boots, atLeast)), true);
    }

    /** The file once one more start is counted. */
    EngineFile started(Instant now) {
        return new EngineFile(id, Math.max(boots, restored ? countAt(now) : 0) + 1, false);
    }

    /** How long a start must wait before it uses this count. */
    Duration leadOverClock(Instant now) {
        Duration lead = Duration.between(now, EPOCH.plusSeconds(boots));
        return lead.isPositive() && lead.compareTo(LONGEST_WAIT) <= 0 ? lead : Duration.ZERO;
    }

    /** 0 for a time that cannot be right. */
    private static int countAt(Instant time) {
        long seconds = time.getEpochSecond() - EPOCH.getEpochSecond();
        return seconds < 0 || seconds > HIGHEST_RESTORED ? 0 : (int) seconds;
    }
}
