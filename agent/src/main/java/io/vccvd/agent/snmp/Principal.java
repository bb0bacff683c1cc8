package io.vccvd.agent.snmp;

import io.vccvd.yang.data.Container;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.snmp4j.security.SecurityLevel;

/**
 * A community or a user of the configuration, on whose behalf a request is made. It holds no secret.
 *
 * @param name the key of its entry in the configuration
 * @param securityName what the MIBs call it, in at most 32 octets
 * @param writable whether its access is read-write
 */
public record Principal(Kind kind, String name, String securityName, boolean writable) {
    public enum Kind {
        COMMUNITY,
        USER;

        /** The list below {@code /system/snmp}, and the leaf by which a target names an entry of it. */
        public String list() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** The one level at which its requests are served, as SnmpSecurityLevel numbers it. */
    public int securityLevel() {
        return kind == Kind.USER ? SecurityLevel.AUTH_PRIV : SecurityLevel.NOAUTH_NOPRIV;
    }

    /** Its entry in {@code /system/snmp}. */
    public Optional<Container> entryIn(Container snmp) {
        return snmp.list(kind.list()).get(name);
    }

    /**
     * The communities and then the users of {@code /system/snmp}. Operators often name a community after its string. Such
     * a one is only numbered, since even a hash of its name would let the string be guessed.
     */
    public static List<Principal> allIn(Container snmp) {
        List<Principal> all = new ArrayList<>();
        int number = 0;
        for (Container entry : snmp.list("community").stream().toList()) {
            String securityName = Index.shortName(entry.text("name"));
            if (holdsSecret(entry.text("name"), snmp)) {
                do {
                    securityName = "#" + ++number;
                } while (snmp.list("community").get(securityName).isPresent());
            }
            all.add(of(Kind.COMMUNITY, entry, securityName));
        }
        snmp.list("user").stream().forEach(entry -> all.add(of(Kind.USER, entry, entry.text("name"))));
        return all;
    }

    /** Whether a name has a community string of {@code /system/snmp} in it, in either case, and so must not be shown. */
    public static boolean holdsSecret(String name, Container snmp) {
        return snmp.list("community").stream()
                .map(entry -> entry.text("secret").toLowerCase(Locale.ROOT))
                .anyMatch(name.toLowerCase(Locale.ROOT)::contains);
    }

    private static Principal of(Kind kind, Container entry, String securityName) {
        return new Principal(
                kind, entry.text("name"), securityName, entry.text("access").equals("read-write"));
    }
}
