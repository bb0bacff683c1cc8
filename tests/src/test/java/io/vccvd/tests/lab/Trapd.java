package io.vccvd.tests.lab;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** net-snmp's snmptrapd, which accepts the usual communities and, as an engine of its own, informs from the usual user. */
public final class Trapd {
    private final int port;
    private final Daemon daemon;

    public Trapd(Host host) {
        this(host, Lab.freePort(), "");
    }

    /** {@code settings} are further lines of snmptrapd.conf. */
    public Trapd(Host host, int port, String settings) {
        Needs.packages("snmptrapd");
        this.port = port;
        Path config = host.lab().file("snmptrapd.conf", """
                [snmp] serverRecvBuf 4000000
                authCommunity log %s
                createUser nms SHA-256 %s AES %s
                authUser log nms priv
                %s
                """.formatted(Config.READ, Config.AUTH, Config.PRIV, settings));
        ProcessBuilder builder = host.builder(
                "snmptrapd", "-f", "-n", "-Lo", "-C", "-c", config, "-Onet", "-F", "%P|%v\\n", "udp:127.0.0.1:" + port);
        builder.environment()
                .put("SNMP_PERSISTENT_DIR", host.lab().path("trapd").toString());
        daemon = host.lab().own(new Daemon(builder, host.lab())).awaitOutput("NET-SNMP version");
    }

    /** A target that sends here. */
    public String target(String name, String rest) {
        return "<target><name>%s</name><address>127.0.0.1</address><port>%d</port>%s</target>"
                .formatted(name, port, rest);
    }

    public String target() {
        return target("trapd", "<community>read</community>");
    }

    /** The notifications of a type so far, one a line: how it came, and its bindings. */
    public List<String> received(String type) {
        return daemon.output()
                .lines()
                .filter(line -> (line + "\t").contains(".1.3.6.1.6.3.1.1.4.1.0 = OID: " + type + "\t"))
                .toList();
    }

    /** Waits for a notification of a type that holds each of some texts, and returns it. */
    public String await(String type, String... texts) {
        Supplier<Optional<String>> found = () -> received(type).stream()
                .filter(line -> Stream.of(texts).allMatch(line::contains))
                .findFirst();
        eventually(() -> assertThat(found.get())
                .as(() -> type + " with " + List.of(texts) + " in " + daemon.output())
                .isPresent());
        return found.get().orElseThrow();
    }

    /** Every notification so far, in the order in which they came. */
    public String output() {
        return daemon.output();
    }

    public void stop() {
        daemon.close();
    }
}
