package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Packets recorded by tcpdump, and read by tshark. */
public final class Capture {
    private final Host host;
    private final Path file;
    private final Daemon tcpdump;

    public Capture(Host host, String device, String filter) {
        Needs.packages("tcpdump", "tshark");
        this.host = host;
        file = host.lab().path("capture.pcap");
        tcpdump = host.start(
                        "tcpdump",
                        "-Z",
                        "root",
                        "-U",
                        "--immediate-mode",
                        "-B",
                        "16384",
                        "-s",
                        "10000",
                        "-c",
                        "200000",
                        "-ni",
                        device,
                        "-w",
                        file,
                        filter)
                .awaitOutput("listening on");
    }

    /** The frames so far, in hex. */
    public List<String> frames() {
        return Frames.read(file);
    }

    public Capture stop() {
        tcpdump.stop();
        return this;
    }

    /** The given fields of each packet that passes a display filter, with every checksum checked. */
    public List<List<String>> fields(String filter, List<String> options, String... fields) {
        return host.run(
                        "tshark",
                        "-n",
                        "-r",
                        file,
                        "-o",
                        "ip.check_checksum:TRUE",
                        "-o",
                        "udp.check_checksum:TRUE",
                        options,
                        "-Y",
                        filter,
                        "-T",
                        "fields",
                        Stream.of(fields)
                                .flatMap(field -> Stream.of("-e", field))
                                .toList())
                .out()
                .lines()
                .map(line -> List.of(line.split("\t", -1)))
                .toList();
    }

    public List<List<String>> fields(String filter, String... fields) {
        return fields(filter, List.of(), fields);
    }

    public void assertNothingMalformed(List<String> options) {
        assertThat(fields(
                        "_ws.malformed || _ws.expert.severity == error || ip.checksum.status == 0 || udp.checksum.status == 0",
                        options,
                        "frame.number",
                        "frame.protocols",
                        "_ws.expert.message"))
                .isEmpty();
    }
}
