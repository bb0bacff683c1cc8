package io.vccvd.agent.log;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.Logger;
import org.apache.logging.log4j.core.config.Reconfigurable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LogFileTest {
    private static final String FILE = "<File name='f' fileName='DIR/out'><PatternLayout pattern='%p %m%n'/></File>";

    @TempDir
    Path directory;

    private final TestLog test = new TestLog(3, 1 << 20, _ -> {});

    @AfterEach
    void stop() {
        test.close();
    }

    private static String file(String appenders, String loggers) {
        return "<Configuration><Appenders>%s</Appenders><Loggers>%s</Loggers></Configuration>"
                .formatted(appenders, loggers);
    }

    private static String root(String level, String... appenders) {
        return "<Root level='" + level + "'><AppenderRef ref='" + String.join("'/><AppenderRef ref='", appenders)
                + "'/></Root>";
    }

    private Path write(String xml) throws IOException {
        return Files.writeString(directory.resolve("log4j2.xml"), xml.replace("DIR", directory.toString()));
    }

    private void use(String xml) throws IOException {
        test.log.use(write(xml), Optional.empty());
    }

    private List<String> linesAtTheEnd() throws IOException {
        test.close();
        return Files.readAllLines(directory.resolve("out"));
    }

    @Test
    void theFileHasItsOwnLevelsLayoutsAndFiltersAndMayUseTheFlagsDestination() throws IOException {
        use(file(
                FILE.replace("%p", "%p %M"),
                "<Root level='debug'><AppenderRef ref='f'><RegexFilter regex='skip' onMatch='DENY' onMismatch='NEUTRAL'/>"
                        + "</AppenderRef><AppenderRef ref='vccvd' level='warn'/></Root>"));
        logSome();
        assertThat(linesAtTheEnd()).containsExactly("DEBUG logSome detail", "WARN logSome down");
        assertThat(test.written).containsExactly("down");
    }

    private void logSome() {
        test.ours.debug("detail");
        test.ours.info("skip");
        test.ours.warn("down");
    }

    @Test
    void aLevelThatIsGivenTakesThePlaceOfTheRoots() throws IOException {
        test.log.use(write(file(FILE, root("debug", "f"))), Optional.of(Level.WARN));
        logSome();
        assertThat(linesAtTheEnd()).containsExactly("WARN down");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<ThresholdFilter level='all' onMatch='ACCEPT'/>"})
    void noFileMakesALibraryLogBelowErrors(String filter) throws IOException {
        use(file(FILE, "<Logger name='org.snmp4j' level='all'/>" + root("trace", "f"))
                .replace("<Appenders>", filter + "<Appenders>"));
        Logger library = test.context.getLogger("org.snmp4j.Snmp");
        library.trace("secret");
        library.debug("secret {}", 1);
        library.info(() -> "secret");
        library.warn("secret", new IOException());
        library.atWarn().log("secret");
        library.error("broken");
        assertThat(library.isDebugEnabled()).isFalse();
        assertThat(linesAtTheEnd()).containsExactly("ERROR broken");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Root", "AsyncRoot"})
    void textStaysTextAndFloodsAreCountedInAnyLayout(String root) throws IOException {
        use(file(FILE, root("info", "f").replace("Root", root)));
        test.ours.warn("a {}", "${env:PATH}\nERROR forged", new IOException("b\nERROR forged"));
        for (int i = 0; i < 10; i++) {
            test.ours.info("flood {}", i);
        }
        assertThat(linesAtTheEnd())
                .filteredOn(line -> !line.startsWith("\t"))
                .containsExactly(
                        "WARN a ${env:PATH}?ERROR forged",
                        "java.io.IOException: b",
                        "INFO flood 0",
                        "INFO flood 1",
                        "INFO flood 2",
                        "WARN log lines suppressed: 7 like \"flood {}\"");
    }

    @Test
    void anAppenderThatFailsIsNamedOnceAndCostsTheOthersNothing() throws IOException {
        use(file(FILE + "<File name='full' fileName='/dev/full'/>", root("info", "f", "full")));
        logSome();
        await().until(() -> !test.written.isEmpty());
        assertThat(linesAtTheEnd()).containsExactly("INFO skip", "WARN down");
        assertThat(test.written)
                .containsExactly("cannot log to the appender full (No space left on device)" + Losses.MEANWHILE);
    }

    @Test
    void aServerThatIsDownStopsNothing() throws IOException {
        int closed;
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            closed = socket.getLocalPort();
        }
        use(file(
                FILE + "<Socket name='s' host='127.0.0.1' port='" + closed + "'><PatternLayout/></Socket>",
                root("warn", "f", "s")));
        logSome();
        assertThat(linesAtTheEnd()).containsExactly("WARN down");
    }

    @Test
    void theFlagsDestinationServesWhileAFileCannotBeOpened() throws IOException {
        Files.createDirectory(directory.resolve("out"));
        use(file(FILE, root("info", "f")));
        test.ours.info("up");
        test.close();
        assertThat(test.written).hasSize(2).endsWith("up");
        assertThat(test.written.getFirst()).contains(directory + "/out (Is a directory)", "lines go here");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "</Loggers>|</Logger>|log4j2.xml:1: it is not well-formed XML",
                "PatternLayout|PaternLayout|PaternLayout",
                "pattern=|patern=|patern",
                "ref='f'|ref='g'|Unable to locate appender \"g\"",
                "name='f'|name='vccvd'|The appender name vccvd is taken",
                "'info'|'loud'|[loud]",
                "%p|%nonsense{}%q|[q]",
                "<Root level='info'><AppenderRef ref='f'/></Root>|<Logger name='a'/>|It needs a Loggers element with a Root",
                "<Configuration>|<Configuration monitorInterval='soon'>|soon",
            })
    void aFaultyFileIsRefusedWithItsFaultAndChangesNothing(String good, String bad, String complaint) {
        assertThatThrownBy(() -> use(file(FILE, root("info", "f")).replace(good, bad)))
                .hasMessageStartingWith(directory.resolve("log4j2.xml").toString())
                .hasMessageContaining(complaint);
        test.ours.info("up");
        test.close();
        assertThat(test.written).containsExactly("up");
    }

    @Test
    void aChangedFileIsGuardedTooAndABrokenOneIsNotUsed() throws IOException {
        use(file(FILE, root("error", "f")));
        write(file(FILE, root("info", "f")));
        test.context.onChange((Reconfigurable) test.context.getConfiguration());
        write(file(FILE, root("info", "g")));
        test.context.onChange((Reconfigurable) test.context.getConfiguration());
        test.context.onChange((Reconfigurable) test.context.getConfiguration());
        test.ours.info("a\nb");
        assertThat(linesAtTheEnd()).containsExactly("INFO a?b");
        assertThat(test.written).singleElement().asString().contains("stays as it was", "appender \"g\"");
    }
}
