package io.vccvd.yang.schema;

/** A {@code must} statement. */
public record Must(String expression, String message, String appTag) {}
