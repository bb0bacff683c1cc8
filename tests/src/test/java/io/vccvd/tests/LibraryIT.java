package io.vccvd.tests;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@SideBySide
class LibraryIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void theExampleCompilesAndRunsWithTheDataplaneAlone() {
        String classPath = Stream.of("vccvd-dataplane", "netty-buffer", "netty-common", "jspecify")
                .map(jar -> Needs.ROOT
                        .resolve("packaging/target/vccvd/lib/" + jar + ".jar")
                        .toString())
                .collect(joining(":"));
        Host host = System.getProperty("user.name").equals("root") ? lab.local.withoutPrivileges() : lab.local;
        Host.Result result = host.run(
                Path.of(System.getProperty("java.home"), "bin/java"),
                "-XX:TieredStopAtLevel=1",
                "--enable-native-access=ALL-UNNAMED",
                "-cp",
                classPath,
                Needs.ROOT.resolve("examples/library/TwoEdges.java"),
                lab.address(1),
                lab.address(2));
        assertThat(result).isEqualTo(new Host.Result(0, "blue is up\nblue is down: REMOTE_ADMIN_DOWN\n", ""));
    }
}
