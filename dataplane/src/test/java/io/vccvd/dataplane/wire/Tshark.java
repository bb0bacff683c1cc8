package io.vccvd.dataplane.wire;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** What tshark reads in routers' captures. A test is skipped where the captures or tshark are absent. */
public final class Tshark {
    private Tshark() {}

    /** Each packet's fields, with a field's values joined by commas. */
    public static List<List<String>> fields(String capture, String filter, String... fields) throws IOException {
        return run(capture, filter, List.of(), fields);
    }

    /** The payloads of IP packets, with L2TP left undecoded. */
    public static List<List<String>> withoutL2tp(String capture, String filter) throws IOException {
        return run(capture, filter, List.of("--disable-protocol", "l2tp"), "data.data");
    }

    private static List<List<String>> run(String capture, String filter, List<String> options, String... fields)
            throws IOException {
        Path file = Path.of("..")
                .resolve(System.getenv().getOrDefault("VCCVD_REFERENCE_DIR", "../shared"))
                .resolve("captures")
                .resolve(capture);
        assumeTrue(
                Files.exists(file) && Files.exists(Path.of("/usr/bin/tshark")),
                "needs tshark, and the folder captures in VCCVD_REFERENCE_DIR");
        List<String> command =
                new ArrayList<>(List.of("/usr/bin/tshark", "-n", "-r", file.toString(), "-Y", filter, "-T", "fields"));
        command.addAll(options);
        Stream.of(fields).forEach(field -> command.addAll(List.of("-e", field)));
        try (BufferedReader lines = new ProcessBuilder(command)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start()
                .inputReader()) {
            return lines.lines().map(line -> List.of(line.split("\t", -1))).toList();
        }
    }

    public static List<Long> numbers(String field) {
        return Stream.of(field.split(",", -1))
                .filter(text -> !text.isEmpty())
                .map(Long::decode)
                .toList();
    }
}
