package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;

/** BIRD's BFD, behind a shim that puts it at the far end of the pseudowire with the labels 1000. */
public final class Bird {
    private final Host host;
    private final Path config;
    private final Path socket;
    private final Daemon daemon;

    public Bird(Host host, String settings) {
        Needs.packages("bird2", "python3-ncclient");
        this.host = host;
        config = host.lab().path("bird.conf");
        socket = host.lab().temporaryDirectory().resolve("bird");
        host.ip("tuntap add pw0 mode tun");
        host.address("pw0", "198.51.100.2/30");
        host.ip("link set pw0 up");
        host.start(
                        Host.PYTHON,
                        Host.script("bfd_shim.py"),
                        "pw0",
                        "198.51.100.2",
                        "198.51.100.1",
                        Core.B,
                        Core.A,
                        1000,
                        1000)
                .awaitOutput("ready");
        write(settings);
        daemon = host.start("bird", "-f", "-c", config, "-s", socket).awaitOutput("Started");
    }

    public void reconfigure(String settings) {
        write(settings);
        assertThat(host.must("birdc", "-s", socket, "configure")).contains("Reconfigured");
    }

    /** The session's state, its interval and its detection time, in seconds. */
    public String session() {
        return host.must("birdc", "-s", socket, "show", "bfd", "sessions")
                .lines()
                .filter(line -> line.startsWith("198.51.100.1"))
                .map(line -> line.replaceFirst("\\S+\\s+pw0\\s+(\\S+)\\s+\\S+\\s+(\\S+)\\s+(\\S+)", "$1 $2 $3")
                        .strip())
                .findAny()
                .orElse("none");
    }

    public String log() {
        return daemon.output();
    }

    private void write(String settings) {
        Lab.io(() -> Files.writeString(config, """
                log stderr all;
                router id 198.51.100.2;
                protocol device {}
                protocol bfd {
                    debug { events };
                    interface "pw0" { %s };
                    neighbor 198.51.100.1 dev "pw0" local 198.51.100.2;
                }
                """.formatted(settings)));
    }
}
