package io.vccvd.agent.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** What the kernel says of the host and of the agent's process. None of it needs the agent to answer. */
final class HostFacts {
    /** A host may have a whole Internet's routes. */
    private static final int MOST_BYTES = 16 << 20;

    private static final Path PROC = Path.of("/proc");

    private final Path stateDirectory;

    /** The agent's folder in /proc. */
    private final Optional<Path> agent;

    HostFacts(Path stateDirectory) {
        this.stateDirectory = stateDirectory;
        agent = holderOfLock(stateDirectory.resolve("lock"));
    }

    /** How to gather each file of the archive. */
    Map<String, Callable<String>> parts() {
        Path process = agent.orElse(PROC.resolve("self"));
        Map<String, Callable<String>> parts = new LinkedHashMap<>();
        parts.put(
                "host/kernel.txt",
                () -> files(PROC, "version", "sys/kernel/hostname", "uptime", "loadavg", "pressure/cpu", "meminfo")
                        + files(Path.of("/etc"), "os-release"));
        parts.put("host/links.txt", () -> ip("-s", "-d", "link"));
        parts.put("host/addresses.txt", () -> ip("address"));
        parts.put("host/routes.txt", () -> ip("route", "show", "table", "all") + "\n" + ip("rule"));
        parts.put("host/neighbours.txt", () -> ip("neighbour"));
        parts.put(
                "host/network.txt",
                () -> files(process, "net/dev", "net/route", "net/if_inet6", "net/snmp", "net/udp", "net/packet"));
        parts.put(
                "host/limits.txt",
                () -> files(process, "limits", "cgroup")
                        + files(
                                PROC,
                                "sys/net/core/rmem_max",
                                "sys/net/core/wmem_max",
                                "sys/kernel/sched_rt_runtime_us"));
        parts.put("host/process.txt", () -> arguments(agent()) + files(agent(), "status"));
        parts.put("host/priority.txt", () -> threads(agent()));
        parts.put("host/state-directory.txt", this::listing);
        parts.put("journal.txt", HostFacts::journal);
        return parts;
    }

    private Path agent() throws IOException {
        return agent.orElseThrow(() -> new IOException("no process was found that has locked " + stateDirectory));
    }

    /** A line of /proc/locks is such as "1: POSIX ADVISORY WRITE 812 fe:01:1835 0 EOF": a process, a device and an inode. */
    private static Optional<Path> holderOfLock(Path lock) {
        try {
            String inode = ":" + Files.getAttribute(lock, "unix:ino");
            long device = (long) Files.getAttribute(lock, "unix:dev");
            String file =
                    "%02x:%02x".formatted((device >> 8) & 0xfff, (device & 0xff) | ((device >> 12) & 0xfff00)) + inode;
            return read(PROC.resolve("locks"))
                    .lines()
                    .map(line -> line.split("\\s+", -1))
                    .filter(words -> words.length > 5 && words[5].endsWith(inode))
                    // Btrfs and overlays name another device there than they do to stat.
                    .filter(words -> words[5].equals(file) || hasOpen(PROC.resolve(words[4]), lock))
                    .map(words -> PROC.resolve(words[4]))
                    .findFirst();
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    private static boolean hasOpen(Path process, Path file) {
        try (DirectoryStream<Path> descriptors = Files.newDirectoryStream(process.resolve("fd"))) {
            for (Path descriptor : descriptors) {
                if (Files.exists(descriptor) && Files.isSameFile(descriptor, file)) {
                    return true;
                }
            }
            return false;
        } catch (IOException _) {
            return false;
        }
    }

    /** Those of the command alone. The JVM's options before them are the operator's own, and may hold secrets. */
    private static String arguments(Path process) throws IOException {
        return Stream.of(read(process.resolve("cmdline")).split("\0", -1))
                .dropWhile(word -> !word.equals("io.vccvd.agent.cli.Main"))
                .skip(1)
                .collect(joining(" ", "vccvd ", "\n\n"));
    }

    /** The fields are those of proc_pid_stat(5), from the third. */
    private static String threads(Path process) throws IOException {
        String row = "%-8s %-16s %-5s %-6s %-9s %-4s %-10s %s\n";
        StringBuilder text = new StringBuilder(
                row.formatted("THREAD", "NAME", "STATE", "POLICY", "REAL-TIME", "NICE", "CPU-TICKS", "WAITS-IN"));
        try (DirectoryStream<Path> tasks = Files.newDirectoryStream(process.resolve("task"))) {
            for (Path task : tasks) {
                try {
                    String stat = read(task.resolve("stat"));
                    String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
                    text.append(row.formatted(
                            task.getFileName(),
                            stat.substring(stat.indexOf('(') + 1, stat.lastIndexOf(')')),
                            fields[0],
                            switch (fields[38]) {
                                case "0" -> "normal";
                                case "1" -> "fifo";
                                case "2" -> "rr";
                                default -> fields[38];
                            },
                            fields[37],
                            fields[16],
                            Long.parseLong(fields[11]) + Long.parseLong(fields[12]),
                            Files.exists(task.resolve("wchan")) ? read(task.resolve("wchan")) : ""));
                } catch (IOException _) {
                    // The thread has just ended.
                }
            }
        }
        return text.toString();
    }

    private String listing() throws IOException {
        FileStore disk = Files.getFileStore(stateDirectory);
        StringBuilder text = new StringBuilder("%s: %d bytes free of %d, on %s%s\n\n"
                .formatted(
                        stateDirectory,
                        disk.getUsableSpace(),
                        disk.getTotalSpace(),
                        disk.type(),
                        disk.isReadOnly() ? ", read-only" : ""));
        try (Stream<Path> files = Files.list(stateDirectory)) {
            for (Path file : files.sorted().filter(Files::exists).toList()) {
                PosixFileAttributes about =
                        Files.readAttributes(file, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
                text.append("%s %-8s %12d %-30s %s\n"
                        .formatted(
                                PosixFilePermissions.toString(about.permissions()),
                                about.owner().getName(),
                                about.size(),
                                about.lastModifiedTime(),
                                file.getFileName()));
            }
        }
        return text.toString();
    }

    /** The JVM repeats the options that it finds in the environment, on a line of its own that the journal keeps. */
    private static String journal() throws IOException {
        String lines = run(List.of(
                        "journalctl", "-q", "--no-pager", "-o", "short-iso-precise", "-n", "2000", "-t", "vccvd"))
                .lines()
                .filter(line -> !line.contains("Picked up "))
                .map(line -> line + "\n")
                .collect(joining());
        if (lines.isEmpty()) {
            throw new IOException("the journal has no line of vccvd that this user may read");
        }
        return lines;
    }

    /** Runs iproute2 in the agent's network namespace. */
    private String ip(String... arguments) throws IOException {
        List<String> command = new ArrayList<>();
        Optional<Path> theirs = agent.map(process -> process.resolve("ns/net")).filter(Files::exists);
        if (theirs.isPresent() && !Files.isSameFile(theirs.get(), PROC.resolve("self/ns/net"))) {
            command.addAll(List.of("nsenter", "--net=" + theirs.get()));
        }
        command.add(Stream.of("/usr/sbin/ip", "/sbin/ip")
                .filter(path -> Files.isExecutable(Path.of(path)))
                .findFirst()
                .orElse("ip"));
        command.addAll(List.of(arguments));
        return run(command);
    }

    private static String run(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        try {
            process.getOutputStream().close();
            String output = read(process.getInputStream());
            if (process.onExit().join().exitValue() != 0 && output.length() < MOST_BYTES / 2) {
                throw new IOException(String.join(" ", command) + " failed: "
                        + output.lines().findFirst().orElse("it printed nothing"));
            }
            return output;
        } finally {
            process.destroyForcibly();
        }
    }

    /** Each file under a heading. */
    private static String files(Path folder, String... names) {
        StringBuilder text = new StringBuilder();
        for (String name : names) {
            Path file = folder.resolve(name);
            text.append("== ").append(file).append('\n');
            try {
                text.append(read(file)).append('\n');
            } catch (IOException _) {
                text.append("cannot be read\n\n");
            }
        }
        return text.toString();
    }

    private static String read(Path file) throws IOException {
        return read(Files.newInputStream(file));
    }

    private static String read(InputStream source) throws IOException {
        try (source) {
            byte[] bytes = source.readNBytes(MOST_BYTES);
            return new String(bytes, UTF_8) + (bytes.length == MOST_BYTES ? "\n(cut here, at 16 MiB)\n" : "");
        }
    }
}
