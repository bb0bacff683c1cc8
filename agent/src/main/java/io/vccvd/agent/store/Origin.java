package io.vccvd.agent.store;

import io.vccvd.yang.data.DataError;
import java.net.InetAddress;
import java.util.Optional;

/**
 * Who asks for something.
 *
 * @param sessionId the NETCONF session, or 0 for SNMP and for the agent itself (RFC 6241 §7.5)
 * @param trusted whether access was decided elsewhere: by the local socket's permissions, or by SNMP's rules
 * @param comment what the user says of this request, for the commit log; empty if nothing
 */
public record Origin(String user, long sessionId, Optional<InetAddress> host, boolean trusted, String comment) {
    /** The agent, acting by itself. */
    public static final Origin AGENT = new Origin("", 0, Optional.empty(), true);

    public Origin(String user, long sessionId, Optional<InetAddress> host, boolean trusted) {
        this(user, sessionId, host, trusted, "");
    }

    /** The same user and session, with a comment. */
    public Origin saying(String text) {
        return new Origin(user, sessionId, host, trusted, text);
    }

    @Override
    public String toString() {
        if (equals(AGENT)) {
            return "the agent";
        }
        return "user " + DataError.quote(user)
                + host.map(address -> " at " + address.getHostAddress()).orElse("")
                + (sessionId == 0 ? " over SNMP" : ", session " + sessionId);
    }
}
