package io.vccvd.agent.support;

import io.vccvd.agent.managed.state.Version;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;

/** What a process knows of itself. It leaves out the environment and the JVM's options, which may hold secrets. */
final class SelfPortrait {
    private SelfPortrait() {}

    static String versions() {
        return "vccvd " + Version.NUMBER + "\nJava " + Runtime.version() + " (" + System.getProperty("java.vendor")
                + "), " + System.getProperty("os.arch") + "\n";
    }

    static String runtime() {
        Runtime jvm = Runtime.getRuntime();
        return versions()
                + "process %d, %d processors\nheap: %d MiB used, of at most %d MiB\n"
                        .formatted(
                                ProcessHandle.current().pid(),
                                jvm.availableProcessors(),
                                (jvm.totalMemory() - jvm.freeMemory()) >> 20,
                                jvm.maxMemory() >> 20);
    }

    /** The stacks are read one at a time. Reading all at once would stop the engine until the last had been read. */
    static String threads() {
        ThreadGroup top = Thread.currentThread().getThreadGroup();
        while (top.getParent() != null) {
            top = top.getParent();
        }
        Thread[] room = new Thread[2 * top.activeCount() + 16];
        top.enumerate(room);
        List<Thread> threads = Arrays.stream(room)
                .filter(Objects::nonNull)
                .sorted(Comparator.comparing(Thread::getName))
                .toList();
        StringBuilder text = new StringBuilder();
        for (Thread thread : threads) {
            text.append("\"%s\" #%d %s\n".formatted(thread.getName(), thread.threadId(), thread.getState()));
            for (StackTraceElement frame : thread.getStackTrace()) {
                text.append("\tat ").append(frame).append('\n');
            }
            text.append('\n');
        }
        return text.toString();
    }
}
