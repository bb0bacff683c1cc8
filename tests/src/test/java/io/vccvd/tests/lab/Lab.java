package io.vccvd.tests.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Owns the files, processes and namespaces of a test, and removes them after it. In a static field, it lasts for the
 * whole class. The files of a test that failed are kept in tests/target/lab.
 */
public final class Lab implements BeforeAllCallback, AfterEachCallback, AfterAllCallback {
    private static final AtomicInteger NAMES = new AtomicInteger();

    /** This machine itself. Traffic there stays on loopback. */
    public final Host local = new Host(this, Optional.empty(), List.of());

    private final Deque<AutoCloseable> owned = new ArrayDeque<>();
    private final Path directory =
            Needs.ROOT.resolve("tests/target/lab/" + ProcessHandle.current().pid() + "-" + NAMES.incrementAndGet());
    private final String subnet = "127.%d.%d."
            .formatted(
                    ThreadLocalRandom.current().nextInt(1, 255),
                    ThreadLocalRandom.current().nextInt(256));
    private boolean shared;
    private boolean failed;

    /** A loopback address that nothing else uses, so that well-known ports are free on it. */
    public String address(int host) {
        return subnet + host;
    }

    /** A path that does not exist yet. */
    public Path path(String name) {
        return io(() -> Files.createDirectories(directory)).resolve(NAMES.incrementAndGet() + "-" + name);
    }

    public Path file(String name, String content) {
        return io(() -> Files.writeString(path(name), content));
    }

    /** A directory with a short path, for sockets. */
    public Path temporaryDirectory() {
        Path temporary = io(() -> Files.createTempDirectory("vccvd-"));
        owned.push(() -> delete(temporary));
        return temporary;
    }

    private static void delete(Path tree) throws IOException {
        try (Stream<Path> files = Files.walk(tree)) {
            files.sorted(Comparator.reverseOrder())
                    .forEach(file -> file.toFile().delete());
        }
    }

    public <T extends AutoCloseable> T own(T thing) {
        owned.push(thing);
        return thing;
    }

    public Host namespace() {
        Needs.root();
        Needs.packages("iproute2");
        String name = "vccvd-" + ProcessHandle.current().pid() + "-" + NAMES.incrementAndGet();
        local.must("ip", "netns", "add", name);
        owned.push(() -> local.must("ip", "netns", "del", name));
        Host host = new Host(this, Optional.of(name), List.of("ip", "netns", "exec", name));
        host.ip("link set lo up");
        return host;
    }

    /** A port that is free for both TCP and UDP, below the range from which the kernel hands them out. */
    public static int freePort() {
        while (true) {
            int port = ThreadLocalRandom.current().nextInt(10_000, 20_000);
            try (DatagramSocket _ = new DatagramSocket(port, InetAddress.getLoopbackAddress());
                    ServerSocket _ = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return port;
            } catch (IOException _) {
                // Taken: try another.
            }
        }
    }

    public static String read(Path file) {
        return io(() -> new String(Files.readAllBytes(file), UTF_8));
    }

    public static void append(Path file, String line) {
        io(() -> Files.writeString(file, line + "\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND));
    }

    /** Runs something whose failure is simply the test's. */
    public static <T> T io(Callable<T> action) {
        try {
            return action.call();
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void beforeAll(ExtensionContext context) {
        shared = true;
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        if (context.getExecutionException().isPresent()) {
            failed = true;
            System.err.println("The files of " + context.getDisplayName() + " are in " + directory);
        }
        if (!shared) {
            afterAll(context);
        }
    }

    @Override
    public void afterAll(ExtensionContext context) throws Exception {
        while (!owned.isEmpty()) {
            owned.pop().close();
        }
        if (!failed && context.getExecutionException().isEmpty() && Files.exists(directory)) {
            delete(directory);
        }
    }
}
