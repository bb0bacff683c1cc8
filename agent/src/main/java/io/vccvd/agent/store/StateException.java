package io.vccvd.agent.store;

import java.io.IOException;
import java.nio.file.Path;

/** The state directory cannot be used. The message says why, and what to do. */
public final class StateException extends IOException {
    public StateException(String message) {
        super(message);
    }

    /** A file that cannot be read back. Nothing is ever written over one. */
    public static StateException damaged(Path file, String detail, String cure) {
        return new StateException(
                file + " is damaged: " + detail + ". It has been left as it is. To recover, " + cure + ".");
    }

    /** A file that the rest of the directory shows to have been there. Nothing is made in its place. */
    public static StateException missing(Path file, String cure) {
        return new StateException(file + " is missing. To recover, " + cure + ".");
    }
}
