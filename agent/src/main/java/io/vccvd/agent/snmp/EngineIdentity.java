package io.vccvd.agent.snmp;

import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.StateException;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The SNMP engine's ID, made once, and the number of its starts (RFC 3411 §5, RFC 3414 §2.2.2). */
public record EngineIdentity(String hex, int boots) {
    private static final String FILE = "snmp-engine";
    /** The final line feed shows that the count has lost no digit. */
    private static final Pattern CONTENT = Pattern.compile("id ((?:[0-9a-f]{2}){5,32})\\s+boots ([0-9]{1,9})\\s+");

    /** Enterprise 32473, and format 5: octets chosen by the administrator. */
    private static final String PREFIX = "80007ed905";

    /** Reads or makes the identity, and counts this start durably. */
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
        EngineIdentity identity = new EngineIdentity(stored.group(1), Integer.parseInt(stored.group(2)) + 1);
        directory.write(FILE, "id " + identity.hex + "\nboots " + identity.boots + "\n");
        return identity;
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

    public byte[] bytes() {
        return HexFormat.of().parseHex(hex);
    }
}
