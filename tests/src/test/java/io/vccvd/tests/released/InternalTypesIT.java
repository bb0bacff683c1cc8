package io.vccvd.tests.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLClassLoader;
import org.junit.jupiter.api.Test;

/** A release promises the library's API, and nothing that is marked as internal. */
class InternalTypesIT {
    @Test
    void aRecordedReleaseWouldPromiseNothingInternal() throws IOException {
        try (URLClassLoader loader = Jars.loader(Jars.FILES)) {
            assertThat(JavaTypes.of(loader, Jars.classesIn("io.vccvd.dataplane"))
                            .toString()
                            .lines())
                    .anyMatch(line -> line.startsWith("pw.Link#begin()"))
                    .filteredOn(line -> line.matches(
                            "(?s).*(forward\\.|host\\.|vccv\\.channel\\.|port\\.Libc|#psn|#receiveOnLsp).*"))
                    .isEmpty();
        }
    }
}
