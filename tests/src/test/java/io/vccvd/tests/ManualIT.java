package io.vccvd.tests;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Alone;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.SideBySide;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The README, the pages in docs and the files in examples are true to the program. */
@SideBySide
class ManualIT {
    private static final Path EXAMPLES = Needs.ROOT.resolve("examples");

    /** The examples that are no configuration, and the tests that run them. */
    private static final Map<String, String> RUN_ELSEWHERE =
            Map.of("provision.yml", "OrchestratorIT", "inventory.yml", "OrchestratorIT", "TwoEdges.java", "LibraryIT");

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    @Alone("the launcher may rebuild the program")
    void theQuickStartWorks() {
        Host host = lab.namespace();
        List<String> shell =
                List.of("env", "-C", Needs.ROOT.toString(), "HOME=" + lab.temporaryDirectory(), "sh", "-c");
        List<String> lines = Lab.read(Needs.ROOT.resolve("README.md"))
                .split("## Quick start", 2)[1]
                .split("```", 3)[1]
                .lines()
                .skip(1)
                .toList();
        Needs.packages("snmp");

        assertThat(lines).hasSizeGreaterThan(4);
        for (String line : lines) {
            if (line.endsWith("&")) {
                host.start(shell, "exec " + line.replace("&", "")).awaitOutput("vccvd ready");
            } else {
                eventually(() -> assertThat(host.must(shell, line)).as(line).contains("blue"));
            }
        }
    }

    @Test
    void everyExampleIsValidOrIsRunByATest() throws IOException {
        assertThat(filesIn(EXAMPLES)).hasSizeGreaterThan(RUN_ELSEWHERE.size()).allSatisfy(file -> {
            String name = file.getFileName().toString();
            if (RUN_ELSEWHERE.containsKey(name)) {
                assertThat(testClass(RUN_ELSEWHERE.get(name))).contains(name);
            } else {
                assertThat(lab.local.must(Pe.COMMAND, "check", file)).contains("is valid");
            }
        });
    }

    @Test
    void theMplsTpExampleGivesTheTraceThatTheManualShows() {
        Host host = lab.namespace();
        List<Pe> nodes = IntStream.rangeClosed(1, 3)
                .mapToObj(node -> new Pe(host, EXAMPLES.resolve("mpls-tp/lsr" + node + ".json")))
                .toList();

        eventually(() -> assertThat(
                        nodes.getFirst().cli("show", "pseudowires", "blue").out())
                .contains("blue is up"));
        String trace = nodes.getFirst().cli("trace", "east", "-W", 30_000).out();
        assertThat(Lab.read(Needs.ROOT.resolve("docs/mpls-tp.md")))
                .contains(trace.substring(0, trace.indexOf("(one-pass")));
    }

    @Test
    void everyLinkLeadsToAFileAndAHeading() throws IOException {
        assertThat(Stream.concat(
                        Stream.of(Needs.ROOT.resolve("README.md")), filesIn(Needs.ROOT.resolve("docs")).stream()))
                .allSatisfy(page -> Pattern.compile("]\\(([^)#]+)(?:#([^)]+))?\\)")
                        .matcher(Lab.read(page))
                        .results()
                        .forEach(link -> {
                            Path target = page.resolveSibling(link.group(1));
                            assertThat(target).exists();
                            if (link.group(2) != null) {
                                assertThat(Lab.read(target))
                                        .containsIgnoringCase(
                                                "# " + link.group(2).replace('-', ' ') + "\n");
                            }
                        }));
    }

    private static String testClass(String name) throws IOException {
        for (String module : List.of("dataplane", "tests")) {
            for (Path file : filesIn(Needs.ROOT.resolve(module + "/src/test/java"))) {
                if (file.endsWith(name + ".java")) {
                    return Lab.read(file);
                }
            }
        }
        throw new AssertionError("there is no " + name);
    }

    private static List<Path> filesIn(Path folder) throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.filter(Files::isRegularFile).toList();
        }
    }
}
