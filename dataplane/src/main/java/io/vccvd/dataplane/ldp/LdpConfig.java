package io.vccvd.dataplane.ldp;

import io.vccvd.dataplane.wire.LabelEntry;
import java.net.InetAddress;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The basic settings of the LDP speaker. Its own addresses here are IPv4; {@link LdpSettings} has the rest.
 *
 * @param interfaces where link hellos are sent and heard
 * @param passwords for the TCP MD5 option, by a neighbour's transport address
 * @param firstLabel the start of the range that pseudowires' labels are taken from
 */
public record LdpConfig(
        InetAddress lsrId,
        InetAddress transportAddress,
        Set<String> interfaces,
        Map<InetAddress, String> passwords,
        int firstLabel,
        int lastLabel) {
    public static final int PORT = 646;

    public LdpConfig {
        interfaces = Set.copyOf(interfaces);
        passwords = Map.copyOf(passwords);
        LabelEntry.checkUnreserved(firstLabel);
        LabelEntry.checkUnreserved(lastLabel);
    }

    public boolean ownsLabel(int label) {
        return label >= firstLabel && label <= lastLabel;
    }

    Optional<String> passwordOf(InetAddress neighbour) {
        return Optional.ofNullable(passwords.get(neighbour));
    }

    @Override
    public String toString() {
        return "LDP of " + lsrId.getHostAddress();
    }
}
