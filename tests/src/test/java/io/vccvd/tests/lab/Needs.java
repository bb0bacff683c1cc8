package io.vccvd.tests.lab;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** What a test needs from the machine. Where that is missing the test is skipped, but under CI it fails. */
public final class Needs {
    public static final Path ROOT =
            Path.of(System.getProperty("vccvd.root")).toAbsolutePath().normalize();

    private Needs() {}

    /** Debian packages that tests/peers lists. */
    public static void packages(String... names) {
        for (String name : names) {
            String file = Lab.read(ROOT.resolve("tests/peers"))
                    .lines()
                    .filter(line -> line.startsWith(name + " "))
                    .map(line -> line.substring(name.length()).strip())
                    .findAny()
                    .orElseThrow();
            require(Files.exists(Path.of(file)), "the package " + name);
        }
    }

    public static void root() {
        require(System.getProperty("user.name").equals("root"), "root, to make network namespaces");
    }

    /** A folder of other people's work, which is not part of the project: the standard MIBs, or routers' captures. */
    public static Path reference(String folder) {
        Path path = ROOT.resolve(System.getenv().getOrDefault("VCCVD_REFERENCE_DIR", "../shared"))
                .resolve(folder)
                .normalize();
        skipUnless(Files.isDirectory(path), "the folder " + folder + " in VCCVD_REFERENCE_DIR");
        return path;
    }

    private static void require(boolean present, String what) {
        assertThat(present || System.getenv("CI") == null).as("CI has " + what).isTrue();
        skipUnless(present, what);
    }

    private static void skipUnless(boolean present, String what) {
        if (!present) {
            String test = StackWalker.getInstance()
                    .walk(frames -> frames.map(StackWalker.StackFrame::getFileName)
                            .filter(file -> file != null && file.matches(".*(IT|Benchmark)\\.java"))
                            .findFirst()
                            .orElse("a test"));
            Lab.append(ROOT.resolve("tests/target/skipped.txt"), test.replace(".java", "") + " needs " + what);
            Assumptions.abort("needs " + what);
        }
    }
}
