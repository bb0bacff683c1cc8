package io.vccvd.agent.store;

import io.vccvd.yang.data.DataError;
import java.net.InetAddress;
import java.util.Optional;

/**
 * Who asks for something.
 *
 * @param sessionId the NETCONF session, or 0 for SNMP and for the agent itself (RFC 6241 §7.5)
 * @param trusted whether access was decided elsewhere: by the local socket's permissions, or by SNMP's rules
 */
public record Origin(String user, long sessionId, Optional<InetAddress> host, boolean trusted) {
    /** The agent, acting by itself. */
    public static final Origin AGENT = new Origin("", 0, Optional.empty(), true);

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
