package io.vccvd.tests.released;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The inventories of the last release. */
enum Baseline {
    JAVA,
    COMMANDS,
    YANG,
    MIB,
    SNMP,
    METRICS,
    JSON;

    static final Path FOLDER = Needs.ROOT.resolve("tests/src/test/resources/released");

    /** The name of the release that tests/record-release is recording. */
    static final Optional<String> RECORDING = Optional.ofNullable(System.getProperty("vccvd.record"));

    private Path file() {
        return FOLDER.resolve("interfaces/" + name().toLowerCase(Locale.ROOT) + ".txt");
    }

    Inventory read() {
        return Inventory.parse(Lab.read(file()));
    }

    /** A release is recorded only if it keeps the promises of the one before, so one baseline stands for them all. */
    void assertKeptBy(Inventory current) {
        List<String> harmless =
                Lab.read(FOLDER.resolve("interfaces/harmless.txt")).lines().toList();
        assertThat(read().brokenBy(current).stream().filter(change -> !harmless.contains(change)))
                .as("breaks of %s (see docs/compatibility.md)", Needs.ROOT.relativize(file()))
                .isEmpty();
        if (RECORDING.isPresent()) {
            Lab.io(() -> Files.writeString(file(), current.toString()));
        }
    }
}
