package io.vccvd.tests;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each row of docs/conformance.md cites tests that exist, or says that it is not met. */
class ConformanceIT {
    /** Code that begins with a capital. Leaves and flags do not. */
    private static final Pattern CITATION = Pattern.compile("`([A-Z][^`]*)`");

    private static final Pattern ANNOTATION = Pattern.compile("@(Test|ParameterizedTest|Property)\\b");

    private static final List<Path> SOURCES = Stream.of("dataplane", "yang", "agent", "tests")
            .flatMap(module -> filesIn(Needs.ROOT.resolve(module + "/src/test/java")).stream())
            .toList();

    @Test
    void everyRowCitesTestsThatExist() {
        assertThat(Lab.read(Needs.ROOT.resolve("docs/conformance.md"))
                        .lines()
                        .filter(line -> line.startsWith("| ") && !line.startsWith("| §")))
                .hasSizeGreaterThan(30)
                .allMatch(ConformanceIT::isSound);
    }

    @Test
    void aRowWithoutARealTestIsFound() {
        String real = "`ConformanceIT.aRowWithoutARealTestIsFound`";
        assertThat(isSound("| 1 | MUST | Work. | " + real + " |")).isTrue();
        assertThat(List.of(
                        "to do",
                        "`ConformanceIT`",
                        "`ConformanceIT.gone`",
                        "`ConformanceIT.aRowWithout`",
                        "`ConformanceIT.isSound`",
                        real + ", `GoneTest.aRowWithoutARealTestIsFound`"))
                .noneMatch(tests -> isSound("| 1 | MUST | Work. | " + tests + " |"));
    }

    private static boolean isSound(String row) {
        String cell = List.of(row.split(" \\| ", -1)).getLast();
        List<MatchResult> citations = CITATION.matcher(cell).results().toList();
        return (!citations.isEmpty() || cell.startsWith("**Not "))
                && citations.stream().allMatch(citation -> isTest(citation.group(1)));
    }

    private static boolean isTest(String citation) {
        String[] names = citation.split("\\.", 2);
        return names.length == 2
                && SOURCES.stream()
                        .filter(file -> file.endsWith(names[0] + ".java"))
                        .flatMap(file -> Stream.of(Lab.read(file).split("\n    }\n", -1)))
                        .anyMatch(member -> member.contains(" void " + names[1] + "(")
                                && ANNOTATION.matcher(member).find()
                                && !member.contains("@Disabled"));
    }

    private static List<Path> filesIn(Path folder) {
        return Lab.io(() -> {
            try (Stream<Path> files = Files.walk(folder)) {
                return files.toList();
            }
        });
    }
}
