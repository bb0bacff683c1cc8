package io.vccvd.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Ends the process with a clear message when its heap is too small. */
final class Heap {
    private final OutputStream errors = new FileOutputStream(FileDescriptor.err);

    /** It is made beforehand, since there will be no memory to make it. */
    private final byte[] message;

    Heap(String purpose) {
        long mebibytes = Runtime.getRuntime().maxMemory() >> 20;
        message = ("vccvd: a heap of " + mebibytes + " MiB is too small " + purpose
                        + "; raise -Xmx in VCCVD_JAVA_OPTS, for example to -Xmx" + 2 * Math.max(64, mebibytes) + "m\n")
                .getBytes(UTF_8);
    }

    /** Ends the process with that message, if this failure comes from a full heap. */
    void exitIfExhausted(@Nullable Throwable failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof OutOfMemoryError && !isAboutThreads(cause.getMessage())) {
                exit();
            }
        }
    }

    private static boolean isAboutThreads(@Nullable String message) {
        return message != null && message.startsWith("unable to create");
    }

    /** Of several threads that fail at once, only the first speaks. */
    private synchronized void exit() {
        try {
            errors.write(message);
        } catch (IOException _) {
            // The exit status is all that is left.
        } finally {
            Runtime.getRuntime().halt(Main.FAILED);
        }
    }
}
