package io.vccvd.agent.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import io.vccvd.agent.backup.ArchiveWriter;
import io.vccvd.agent.backup.Snapshot;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.store.CommitRecord;
import io.vccvd.agent.store.StoredState;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Gathers the archive for a ticket. Each part fails alone and within a time limit, and is then listed as missing. */
public final class Bundle {
    /** The command line's ways to ask a running agent. */
    public interface Questions {
        /** The running configuration, with its secrets. */
        Container configuration() throws Exception;

        /** The configuration and all state, with the secrets. */
        Container state() throws Exception;

        /** What {@code vccvd show} prints, by the name of its file. None of it may be a secret. */
        Map<String, Callable<String>> shown();

        String xml(Container tree) throws IOException;
    }

    /** A part that could not be had. */
    public record Missing(String part, String cause) {}

    private static final long HISTORY_BYTES = 64 << 20;

    private final Path stateDirectory;
    private final Questions agent;
    private final Duration patience;
    private final ArchiveWriter archive;
    private final Secrets secrets = new Secrets();
    private final List<Missing> missing = new ArrayList<>();

    private Bundle(Path stateDirectory, Questions agent, Duration patience, ArchiveWriter archive) {
        this.stateDirectory = stateDirectory;
        this.agent = agent;
        this.patience = patience;
        this.archive = archive;
    }

    /** Writes the archive, and returns what it lacks. It throws only if the archive cannot be written. */
    public static List<Missing> write(
            Path stateDirectory, Questions agent, Duration patience, Path file, boolean overwrite) throws IOException {
        try (ArchiveWriter archive = new ArchiveWriter(file, overwrite, "vccvd-support")) {
            Bundle bundle = new Bundle(stateDirectory, agent, patience, archive);
            bundle.gather();
            archive.finish();
            return bundle.missing;
        }
    }

    private void gather() throws IOException {
        // The threads and the log come first, before this command's own requests show in them.
        Attempt<DiagnosticSocket.Report> asked = new Attempt<>(() -> DiagnosticSocket.ask(stateDirectory));
        asked.awaitBriefly();
        Attempt<Boolean> greeted = new Attempt<>(() -> {
            NetconfClient.local(stateDirectory).close();
            return true;
        });
        Optional<DiagnosticSocket.Report> report = asked.result("threads.txt, log.txt and the agent's version");
        boolean answers = greeted.result("state.xml and the folder show").isPresent();

        // The secrets must be known before any text is written.
        addConfiguration(answers);
        add(
                "versions.txt",
                "This command:\n" + SelfPortrait.versions()
                        + report.map(found -> "\nThe running agent:\n" + found.runtime())
                                .orElse(""));
        if (report.isPresent()) {
            add("threads.txt", report.get().threads());
            add("log.txt", report.get().log());
        }
        addAll(new HostFacts(stateDirectory).parts());
        if (answers) {
            addAll(agent.shown());
            addAll(Map.of("state.xml", () -> withoutSecrets(agent.state())));
        } else {
            addAll(Map.of("stored-commits.txt", this::storedCommits));
            addHistoryFiles();
        }
        StringBuilder readme =
                new StringBuilder("Made by 'vccvd support' at " + Instant.now() + ", of " + stateDirectory
                        + ".\nEach secret is replaced by " + Secrets.HIDDEN + ".\n\n"
                        + (missing.isEmpty() ? "Nothing is missing.\n" : "Missing:\n"));
        missing.forEach(lack -> readme.append("  " + lack.part() + ": " + lack.cause() + "\n"));
        add("README.txt", readme.toString());
    }

    /** The stored configuration differs from the running one while a commit waits to be confirmed. */
    private void addConfiguration(boolean answers) throws IOException {
        Optional<Container> running =
                answers ? new Attempt<>(agent::configuration).result("config.xml") : Optional.empty();
        Optional<Container> stored = new Attempt<>(() -> StoredState.configuration(stateDirectory)
                        .orElseThrow(() -> new IOException(
                                Files.isExecutable(stateDirectory)
                                        ? "no configuration is stored in " + stateDirectory
                                        : stateDirectory + " does not exist, or is another user's")))
                .result("stored-config.xml");
        running.ifPresent(secrets::learn);
        stored.ifPresent(secrets::learn);
        // A secret that has been replaced here may still be in use elsewhere, and in a description or a comment.
        var _ = new Attempt<>(() -> {
                    StoredState.readTouched(stateDirectory, secrets::learn);
                    return true;
                })
                .result("the search of descriptions and comments for former secrets");
        if (running.isPresent()) {
            addAll(Map.of("config.xml", () -> withoutSecrets(running.get())));
        }
        if (stored.isPresent()) {
            addAll(Map.of("stored-config.xml", () -> withoutSecrets(stored.get())));
        }
    }

    private String withoutSecrets(Container tree) throws IOException {
        secrets.learn(tree);
        return agent.xml(Secrets.hide(tree));
    }

    /** The log's files hold old secrets, so only what is said of each commit is taken. */
    private String storedCommits() throws IOException {
        StringBuilder text = new StringBuilder();
        StoredState.commits(stateDirectory)
                .forEach((id, record) -> text.append(id + "  ")
                        .append(record.map(Bundle::describe).orElse("cannot be read"))
                        .append('\n'));
        return text.toString();
    }

    private static String describe(CommitRecord commit) {
        CommitRecord.Author author = commit.author();
        return DataError.printable(Stream.of(
                        commit.time().toString(),
                        author.user(),
                        author.host(),
                        CanonicalForm.of(author.via()),
                        CanonicalForm.of(commit.cause()),
                        commit.summary(),
                        author.comment())
                .filter(field -> !field.isEmpty())
                .collect(joining("  ")));
    }

    /** Without an agent to read the history, its files go as they are, the newest first. */
    private void addHistoryFiles() throws IOException {
        List<String> leftOut = new ArrayList<>();
        List<String> names = new Attempt<>(() -> new Snapshot(stateDirectory, leftOut::add).historyFiles())
                .result("history")
                .orElse(List.of());
        Map<String, Long> changed = new HashMap<>();
        names.forEach(
                name -> changed.put(name, stateDirectory.resolve(name).toFile().lastModified()));
        long room = HISTORY_BYTES;
        for (String name : names.stream()
                .sorted(Comparator.comparing((String one) -> changed.getOrDefault(one, 0L))
                        .reversed())
                .toList()) {
            byte[] content;
            try (InputStream in = Files.newInputStream(stateDirectory.resolve(name), NOFOLLOW_LINKS)) {
                content = in.readNBytes((int) room + 1);
            } catch (IOException e) {
                leftOut.add(name + " cannot be read: " + describe(e));
                continue;
            }
            if (content.length > room) {
                leftOut.add("only the newest 64 MiB are taken");
                break;
            }
            String text = new String(content, UTF_8);
            if (secrets.scrub(text).equals(text)) {
                archive.add(name, content.length, new ByteArrayInputStream(content));
                room -= content.length;
            } else {
                leftOut.add(name + " repeats a secret");
            }
        }
        leftOut.forEach(cause -> missing.add(new Missing("some history", cause)));
    }

    private void addAll(Map<String, Callable<String>> parts) throws IOException {
        for (Map.Entry<String, Callable<String>> part : parts.entrySet()) {
            Optional<String> text = new Attempt<>(part.getValue()).result(part.getKey());
            if (text.isPresent()) {
                add(part.getKey(), text.get());
            }
        }
    }

    private void add(String name, String text) throws IOException {
        archive.add(name, name.endsWith(".xml") ? secrets.scrubXml(text) : secrets.scrub(text));
    }

    private static String describe(Throwable fault) {
        return DataError.printable(
                switch (fault) {
                    case OutOfMemoryError _ -> "this command's heap is too small; raise -Xmx in VCCVD_JAVA_OPTS";
                    case NoSuchFileException _ -> fault.getMessage() + ": no such file or directory";
                    case AccessDeniedException _ -> fault.getMessage() + ": permission denied";
                    case IOException _, DataException _ -> String.valueOf(fault.getMessage());
                    default -> fault.toString();
                });
    }

    /** Work on a thread of its own, which is left behind if it does not end in time. */
    private final class Attempt<T> {
        private final long deadline = System.nanoTime() + patience.toNanos();
        private final FutureTask<T> task;
        private final Thread thread;

        Attempt(Callable<T> work) {
            task = new FutureTask<>(work);
            thread = Thread.ofPlatform().daemon().start(task);
        }

        void awaitBriefly() {
            try {
                thread.join(Duration.ofSeconds(1));
            } catch (InterruptedException _) {
                Thread.currentThread().interrupt();
            }
        }

        Optional<T> result(String part) {
            try {
                return Optional.of(task.get(deadline - System.nanoTime(), TimeUnit.NANOSECONDS));
            } catch (ExecutionException e) {
                missing.add(new Missing(part, describe(requireNonNull(e.getCause()))));
            } catch (TimeoutException | InterruptedException _) {
                task.cancel(true);
                missing.add(new Missing(part, "no answer in " + patience.toSeconds() + " s"));
            }
            return Optional.empty();
        }
    }
}
