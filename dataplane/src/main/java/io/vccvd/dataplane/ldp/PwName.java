package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.pw.Identity;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.wire.Identifier;
import java.util.Optional;

/** What tells one pseudowire from a neighbour's others. */
sealed interface PwName {
    /** The name as the other end writes it. */
    PwName reversed();

    /** FEC 128. The type is left out, so that two ends whose types differ still find each other, and can say so. */
    record Id(int pwId) implements PwName {
        @Override
        public PwName reversed() {
            return this;
        }

        @Override
        public String toString() {
            return "PW ID " + Integer.toUnsignedString(pwId);
        }
    }

    /** FEC 129. */
    record Attachments(Identifier group, Identifier source, Identifier target) implements PwName {
        @Override
        public PwName reversed() {
            return new Attachments(group, target, source);
        }

        @Override
        public String toString() {
            return "AGI " + group.hex() + " SAII " + source.hex() + " TAII " + target.hex();
        }
    }

    static PwName of(PseudowireConfig config) {
        return config.setup() instanceof Setup.Ldp(Optional<Identity.Fec129> names) && names.isPresent()
                ? new Attachments(
                        names.get().group(), names.get().local(), names.get().remote())
                : new Id((int) config.pwId());
    }
}
