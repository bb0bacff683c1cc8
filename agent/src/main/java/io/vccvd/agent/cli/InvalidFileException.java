package io.vccvd.agent.cli;

import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** A configuration file cannot be read or is not valid. */
final class InvalidFileException extends IOException {
    private final List<String> lines;

    /** One line for each error, in the form that editors can jump to. */
    InvalidFileException(Path file, DataException fault) {
        lines = fault.errors().stream()
                .map(error -> DataError.printable(file.toString()) + (error.line() > 0 ? ":" + error.line() : "") + ": "
                        + error.message())
                .toList();
    }

    InvalidFileException(String message) {
        lines = List.of("vccvd: " + DataError.printable(message));
    }

    List<String> lines() {
        return lines;
    }
}
