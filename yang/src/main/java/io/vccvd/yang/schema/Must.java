package io.vccvd.yang.schema;

import java.io.Serializable;

/** A {@code must} statement. */
public record Must(String expression, String message, String appTag) implements Serializable {}
