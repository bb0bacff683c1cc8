package io.vccvd.dataplane.pw;

import io.vccvd.dataplane.wire.LabelEntry;
import java.util.Optional;
import java.util.stream.Stream;

/** Where the values come from by which a pseudowire's packets are recognised. */
public sealed interface Setup {
    boolean isMpls();

    /** Numbers that are known: the operator's, or the result of signalling. */
    sealed interface Fixed extends Setup {
        /** The label or session ID that packets arrive with. */
        int inbound();

        /** The label or session ID that packets leave with. */
        int outbound();
    }

    /** Labels are exchanged over LDP, under the PW ID or, if there are names, under those. */
    record Ldp(Optional<Identity.Fec129> names) implements Setup {
        @Override
        public boolean isMpls() {
            return true;
        }
    }

    /** Session IDs and cookies are exchanged over the tunnel's L2TP control connection. */
    record L2tp() implements Setup {
        @Override
        public boolean isMpls() {
            return false;
        }
    }

    /** A pair of labels. */
    record StaticMpls(int inbound, int outbound) implements Fixed {
        public StaticMpls {
            LabelEntry.checkUnreserved(inbound);
            LabelEntry.checkUnreserved(outbound);
        }

        @Override
        public boolean isMpls() {
            return true;
        }
    }

    /**
     * L2TPv3 session IDs and cookies. A cookie is 0, 4 or 8 bytes, in hex.
     *
     * @param localCookie the one that packets must arrive with
     * @param remoteCookie the one that they leave with
     */
    record StaticL2tp(int inbound, int outbound, String localCookie, String remoteCookie) implements Fixed {
        public StaticL2tp {
            if (inbound == 0
                    || outbound == 0
                    || !Stream.of(localCookie, remoteCookie)
                            .allMatch(cookie -> cookie.matches("(\\p{XDigit}{8}){0,2}"))) {
                throw new IllegalArgumentException("a session ID is not 0, and a cookie has 0, 8 or 16 hex digits");
            }
        }

        @Override
        public boolean isMpls() {
            return false;
        }

        /** Without the cookies, which are secrets. */
        @Override
        public String toString() {
            return "sessions " + Integer.toUnsignedString(inbound) + " and " + Integer.toUnsignedString(outbound);
        }
    }
}
