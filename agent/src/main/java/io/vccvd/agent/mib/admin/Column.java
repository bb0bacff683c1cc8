package io.vccvd.agent.mib.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.snmp.Principal;
import io.vccvd.agent.snmp.SnmpError;
import io.vccvd.agent.snmp.targets.CredentialName;
import io.vccvd.agent.snmp.targets.TargetEntries;
import io.vccvd.yang.data.Container;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.snmp4j.PDU;
import org.snmp4j.smi.Variable;

/**
 * A read-create column of an {@link OwnedTable}.
 *
 * @param initial the column's DEFVAL. A row is not ready until its columns that have none are set.
 * @param fixed whether it keeps its value while the row is active
 */
record Column(
        int number,
        BiFunction<Container, TargetEntries, Variable> reader,
        Parser parser,
        Optional<Variable> initial,
        boolean fixed) {

    /** Who sets a column, and the configuration before the SET. */
    record Context(Principal principal, Container snmp, TargetEntries all) {
        private static final int SHORTEST_GUARDED_SECRET = 6;

        CredentialName maker() {
            return CredentialName.of(principal);
        }

        /**
         * Whether some octets have the maker's own community string in them, which other principals would then read. Only
         * its own counts, or the refusal would confirm a guess at another's. A very short one is in many innocent names.
         */
        boolean reveals(byte[] octets) {
            String text = new String(octets, UTF_8).toLowerCase(Locale.ROOT);
            return principal.kind() == Principal.Kind.COMMUNITY
                    && principal
                            .entryIn(snmp)
                            .map(community -> community.text("secret").toLowerCase(Locale.ROOT))
                            .filter(secret -> secret.length() >= SHORTEST_GUARDED_SECRET && text.contains(secret))
                            .isPresent();
        }
    }

    /** A value as the column then reads, and what it does to the row's entry. */
    record Value(Variable shown, Consumer<Container.Builder> change) {
        /** A value that the entry need not hold, since the rest of the row implies it. */
        static Value implied(Variable shown) {
            return new Value(shown, _ -> {});
        }
    }

    /** Checks a value, and throws {@link SnmpError} to refuse it. */
    interface Parser {
        Value parse(Variable value, Context context);
    }

    static Column of(int number, BiFunction<Container, TargetEntries, Variable> reader, Parser parser) {
        return new Column(number, reader, parser, Optional.empty(), false);
    }

    Column initially(Variable value) {
        return new Column(number, reader, parser, Optional.of(value), fixed);
    }

    Column fixedWhileActive() {
        return new Column(number, reader, parser, initial, true);
    }

    /** Refuses a value that could be right at another time, or from another principal. */
    static void requireConsistent(boolean condition) {
        if (!condition) {
            throw new SnmpError(PDU.inconsistentValue);
        }
    }

    /** Refuses a value that is never right. */
    static void requireValid(boolean condition) {
        if (!condition) {
            throw new SnmpError(PDU.wrongValue);
        }
    }
}
