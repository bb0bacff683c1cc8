package io.vccvd.agent.demo;

import java.io.IOException;
import java.io.PrintWriter;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** The agents of a demonstration and their files, which are all gone once it is closed. */
public final class Stage implements AutoCloseable {
    final PrintWriter out;
    final Secrets secrets = Secrets.random();
    final Path directory = Files.createTempDirectory("vccvd-demo-");

    private final String mainClass;
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final List<Node> nodes = new ArrayList<>();

    /** Agents are started by running the given main class. */
    public Stage(String mainClass, PrintWriter out) throws IOException {
        this.mainClass = mainClass;
        this.out = out;
    }

    /** Starts an agent on the next loopback address, and does not wait for it. */
    Node start(String name) throws IOException {
        Node node = own(
                new Node(name, InetAddress.ofLiteral("127.0.0." + (nodes.size() + 1)), directory, secrets, mainClass));
        nodes.add(node);
        return node;
    }

    /** How the user would type this program's name. */
    static String command() {
        return System.getProperty("vccvd.command", "vccvd");
    }

    /** Waits to be interrupted. */
    void awaitEnd() throws IOException {
        out.printf("%nTheir logs are in %s. Press Ctrl-C to stop.%n", directory);
        int status = ((Process)
                        CompletableFuture.anyOf(nodes.stream().map(Node::onExit).toArray(CompletableFuture<?>[]::new))
                                .join())
                .exitValue();
        if (status != 0) {
            throw new IOException("an agent stopped with status " + status);
        }
    }

    /** A free port below the ephemeral range, so that no socket opened meanwhile is given it. */
    static InetSocketAddress freePort(InetAddress address) throws IOException {
        for (int attempt = 0; ; attempt++) {
            try (DatagramSocket socket =
                    new DatagramSocket(ThreadLocalRandom.current().nextInt(20_000, 30_000), address)) {
                return new InetSocketAddress(address, socket.getLocalPort());
            } catch (BindException e) {
                if (attempt == 100) {
                    throw e;
                }
            }
        }
    }

    synchronized <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }

    /** Stops the agents and removes their files. */
    @Override
    public synchronized void close() {
        try {
            while (!parts.isEmpty()) {
                parts.pop().close();
            }
            if (Files.exists(directory)) {
                try (Stream<Path> files = Files.walk(directory)) {
                    for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                        Files.delete(file);
                    }
                }
            }
        } catch (Exception e) {
            out.println("Could not clean " + directory + " up: " + e);
        }
    }
}
