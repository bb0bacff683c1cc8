package io.vccvd.agent.snmp.access;

import io.vccvd.agent.snmp.Principal;
import io.vccvd.yang.data.Container;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;

/**
 * A prefix from which a community's requests are accepted, as RFC 3584 §5.2.1 writes it: a transport address with a mask,
 * under the community's tag. The mask leaves the port open.
 *
 * @param name unique among the sources of a configuration. No name of the configuration begins with a space, as it does.
 */
public record Source(String name, String tag, OID domain, OctetString address, OctetString mask) {
    private static final OID UDP_IPV4 = new OID("1.3.6.1.2.1.100.1.1");
    private static final OID UDP_IPV6 = new OID("1.3.6.1.2.1.100.1.2");
    private static final int PORT_BYTES = 2;

    /** The sources of a community, given {@code /system/snmp}. With none, it is accepted from anywhere. */
    public static List<Source> of(Principal community, Container snmp) {
        List<String> prefixes =
                List.copyOf(community.entryIn(snmp).orElseThrow().values("source"));
        String tag = tagOf(community, snmp);
        return IntStream.range(0, prefixes.size())
                .mapToObj(i -> of(" " + tag + "-" + (i + 1), tag, prefixes.get(i)))
                .toList();
    }

    /** What selects a community's sources. It is empty if there are none, and never says anything of its name. */
    public static String tagOf(Principal community, Container snmp) {
        long position = snmp.list("community").stream()
                .takeWhile(entry -> !entry.text("name").equals(community.name()))
                .count();
        return community.entryIn(snmp).orElseThrow().values("source").isEmpty() ? "" : "sources-" + (position + 1);
    }

    private static Source of(String name, String tag, String prefix) {
        int slash = prefix.indexOf('/');
        InetAddress network = InetAddress.ofLiteral(prefix.substring(0, slash));
        int length = Integer.parseInt(prefix.substring(slash + 1));
        byte[] address = Arrays.copyOf(network.getAddress(), network.getAddress().length + PORT_BYTES);
        byte[] mask = new byte[address.length];
        for (int bit = 0; bit < length; bit++) {
            mask[bit / Byte.SIZE] |= (byte) (0x80 >>> (bit % Byte.SIZE));
        }
        return new Source(
                name,
                tag,
                network instanceof Inet4Address ? UDP_IPV4 : UDP_IPV6,
                new OctetString(address),
                new OctetString(mask));
    }
}
