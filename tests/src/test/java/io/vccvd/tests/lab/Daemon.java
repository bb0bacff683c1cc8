package io.vccvd.tests.lab;

import static io.vccvd.tests.lab.Wait.until;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;

/** A process that the test started, with its output in files. Closing it ends that process and its children. */
public final class Daemon implements AutoCloseable {
    private final Process process;
    private final Path out;
    private final Path err;

    public Daemon(ProcessBuilder builder, Lab lab) {
        out = lab.path("out");
        err = lab.path("err");
        process = Lab.io(() ->
                builder.redirectOutput(out.toFile()).redirectError(err.toFile()).start());
    }

    public String output() {
        return Lab.read(out) + Lab.read(err);
    }

    public Daemon awaitOutput(String text) {
        until("output with " + text, () -> !process.isAlive() || output().contains(text));
        assertThat(output()).contains(text);
        return this;
    }

    /** Closes its input, and waits for it to end. */
    public Host.Result finish() {
        return Lab.io(() -> {
            process.getOutputStream().close();
            assertThat(process.waitFor(Wait.LIMIT.multipliedBy(5)))
                    .as(() -> "it ended; it printed " + output())
                    .isTrue();
            return new Host.Result(process.exitValue(), Lab.read(out), Lab.read(err));
        });
    }

    public Process process() {
        return process;
    }

    /** SIGTERM. */
    public Host.Result stop() {
        process.destroy();
        return finish();
    }

    /** SIGKILL. */
    @Override
    public void close() {
        List<ProcessHandle> children = process.isAlive() ? process.descendants().toList() : List.of();
        process.destroyForcibly().onExit().join();
        children.forEach(ProcessHandle::destroyForcibly);
    }
}
