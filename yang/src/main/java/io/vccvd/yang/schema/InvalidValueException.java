package io.vccvd.yang.schema;

/** Text is not a value of a type. The message says what would be, and never repeats the text. */
public final class InvalidValueException extends Exception {
    InvalidValueException(String message) {
        super(message, null, false, false);
    }
}
