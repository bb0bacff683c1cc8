package io.vccvd.tests;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** An operator's own log4j2.xml, and what a process loads of the libraries for logs and metrics. */
@SideBySide
class LogFileIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private Host listingClassesIn(Path list) {
        return new Host(lab, Optional.empty(), List.of("env", "VCCVD_JAVA_OPTS=-Xlog:class+load:file=" + list));
    }

    private static List<String> librariesIn(Path list) {
        return Stream.of("picocli.", "log4j.core.", "io.prometheus.", "io.netty.channel.")
                .filter(Lab.read(list)::contains)
                .toList();
    }

    @Test
    void atTraceNoSecretIsLoggedAndAStuckAppenderHoldsUpNothing() {
        Needs.packages("snmp", "python3-ncclient");
        Path out = lab.path("out.log");
        Path pipe = lab.path("pipe");
        lab.local.must("mkfifo", pipe);
        lab.local.start("sh", "-c", "exec sleep 300 <>\"$0\"", pipe);
        Path file = lab.file("log4j2.xml", """
                <Configuration>
                  <Appenders>
                    <File name="stuck" fileName="%s"><PatternLayout pattern="%%100000m%%n"/></File>
                    <RollingFile name="file" fileName="%s" filePattern="%2$s.%%i.gz" immediateFlush="false">
                      <PatternLayout pattern="%%fqcn %%c %%m%%n"/>
                      <SizeBasedTriggeringPolicy size="10MB"/>
                    </RollingFile>
                  </Appenders>
                  <Loggers>
                    <Logger name="org.apache.sshd" level="trace"/>
                    <Root level="trace"><AppenderRef ref="stuck"/><AppenderRef ref="file"/></Root>
                  </Loggers>
                </Configuration>
                """.formatted(pipe, out));
        Path agentsClasses = lab.path("agent.classes");
        Pe pe = new Pe(
                listingClassesIn(agentsClasses),
                "",
                Config.tunnel(lab.address(1), lab.address(2)) + Config.many(1, ""),
                "--log-config=" + file);
        pe.daemon();
        List<String> loaded = librariesIn(agentsClasses);

        pe.edit(Config.many(1, "<enabled>false</enabled>"));
        pe.snmp().get(".1.3.6.1.2.1.1.3.0");
        pe.snmp(NetSnmp.V3).get(".1.3.6.1.2.1.1.3.0");
        Path commandsClasses = lab.path("command.classes");
        listingClassesIn(commandsClasses).must(Pe.COMMAND, "show", "pseudowires", "--state-dir", pe.stateDirectory);
        Host.Result end = pe.daemon().stop();

        assertThat(end.status()).isZero();
        assertThat(end.err()).isEmpty();
        assertThat(Lab.read(out))
                .contains("\"pw00000\" is down", "AgentProcess stopping\n")
                .doesNotContain(Config.PASSWORD, Config.READ, Config.WRITE, Config.AUTH, Config.PRIV)
                .doesNotContain(HexFormat.ofDelimiter(" ").formatHex(Config.PASSWORD.getBytes(UTF_8)))
                .as("no line is a library's, not even under the name of a subclass of ours")
                .doesNotContainPattern("(?m)^(?!\\S+AbstractLogger io\\.vccvd\\.|\\t).");
        assertThat(loaded).containsExactly("picocli.", "log4j.core.");
        assertThat(librariesIn(commandsClasses)).containsExactly("picocli.");
    }

    @Test
    void log4jsOwnWaysToNameAFileWorkAndABadOneStopsTheStart() {
        Path broken = lab.file("log4j2.xml", "<Configuration>\n<Appenders>\n</Configuration>");
        assertThat(refusal("LOG4J_CONFIGURATION_FILE=" + broken))
                .startsWith("vccvd: cannot use the log's configuration " + broken + ":3: it is not well-formed XML")
                .hasLineCount(1);
        Path absent = lab.path("absent.xml");
        assertThat(refusal("VCCVD_JAVA_OPTS=-Dlog4j2.configurationFile=" + absent.toUri()))
                .isEqualTo("vccvd: cannot use the log's configuration " + absent + ": no such file or directory\n");
    }

    private String refusal(String variable) {
        Host.Result result = lab.local.run(
                List.of("env", variable, Pe.COMMAND, "run", "--state-dir", lab.path("state")),
                List.of("--netconf=127.0.0.1:0", "--snmp=127.0.0.1:0"));
        assertThat(result.status()).isEqualTo(2);
        return result.all();
    }
}
