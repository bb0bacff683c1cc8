package io.vccvd.yang.data;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** One or more {@link DataError}s. It is an answer to a user, so it has no stack trace. */
public final class DataException extends Exception {
    private final List<DataError> errors;

    public DataException(List<DataError> errors) {
        super(errors.stream().map(DataError::message).collect(joining("; ")), null, false, false);
        this.errors = List.copyOf(errors);
    }

    public List<DataError> errors() {
        return errors;
    }
}
