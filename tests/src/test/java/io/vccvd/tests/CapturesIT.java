package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Capture;
import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Frames;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Data packets that Cisco routers and Linux sent, replayed at an agent that stands where their receiver stood. */
@SideBySide
class CapturesIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static final String NO_SUBLAYER = "<control-word>false</control-word>";

    /** {@code packets} matches a data packet from its EtherType on, with the customer's frame as its group. */
    private record Source(
            String file,
            String mac,
            String local,
            String remote,
            String encapsulation,
            String pseudowire,
            String packets) {}

    private static List<Source> sources() {
        return List.of(
                new Source(
                        "packetlife-EoMPLS.pcap",
                        "cc:00:0d:5c:00:10",
                        "1.1.2.2",
                        "1.1.2.1",
                        "<mpls-ethernet><interface>core</interface><next-hop-mac>cc:01:0d:5c:00:10</next-hop-mac><in-label>19</in-label></mpls-ethernet>",
                        Config.labels(16, 16),
                        "884700013...00010...0000....(.*)"),
                new Source(
                        "kaorimatz-l2tp-ip__ping__veth2.pcap",
                        "76:d0:dd:e6:03:11",
                        "192.168.1.2",
                        "192.168.1.1",
                        "<l2tpv3-ip/>",
                        Config.sessions(1, ""),
                        "080045.{38}00000001.{8}(.*)"),
                new Source(
                        "packetlife-ICMP_over_L2TPv3_Pseudowire.pcap",
                        "ca:01:17:6c:00:38",
                        "2.2.2.2",
                        "3.3.3.3",
                        "<l2tpv3-ip/>",
                        Config.sessions(0x9652, "") + NO_SUBLAYER,
                        "080045.{38}00009652(.*)"),
                new Source(
                        "packetlife-icmp_in_l2tpv3.pcap",
                        "00:50:56:9a:78:c7",
                        "10.216.100.211",
                        "10.216.100.210",
                        "<l2tpv3-udp/>",
                        Config.sessions(0xfa0, ""),
                        "080045.{54}0003000000000fa0.{8}(.*)"));
    }

    @ParameterizedTest
    @MethodSource("sources")
    void theInnerFramesComeOutOfTheCircuit(Source source) {
        List<String> packets = Frames.read(Needs.reference("captures").resolve(source.file));
        Pattern data = Pattern.compile(source.mac.replace(":", "") + ".{12}" + source.packets);
        List<String> inner = packets.stream()
                .map(data::matcher)
                .filter(Matcher::matches)
                .map(packet -> packet.group(1))
                .toList();
        assertThat(inner).hasSizeGreaterThan(2);

        Host router = lab.namespace();
        Host host = lab.namespace();
        Host customer = lab.namespace();
        host.link("core", router, "core");
        host.link("ac", customer, "eth0");
        host.ip("link set core address " + source.mac);
        host.address("core", source.local + "/32");
        host.ip("route add default dev core");
        new Pe(
                        host,
                        Config.tunnels(Config.tunnel("t", source.local, source.remote, source.encapsulation))
                                + Config.pseudowires(Config.pseudowire(
                                        "blue", "t", 1, source.pseudowire + Config.circuit("ac", ""))))
                .awaitUp(1);
        Capture capture = new Capture(customer, "eth0", "not ip6");
        Frames.send(router, "core", packets);
        eventually(() -> assertThat(capture.frames()).isEqualTo(inner));
    }
}
