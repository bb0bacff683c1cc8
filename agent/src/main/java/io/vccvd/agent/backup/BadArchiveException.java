package io.vccvd.agent.backup;

import java.io.IOException;

/** The archive itself is at fault, and not the disk that it is unpacked on. The message follows the file's name. */
final class BadArchiveException extends IOException {
    BadArchiveException(String message) {
        super(message);
    }
}
