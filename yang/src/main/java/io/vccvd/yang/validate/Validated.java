package io.vccvd.yang.validate;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;

/** A configuration that meets every constraint, with the index that makes checking its successor cheap. */
public record Validated(Container root, ValueIndex index) {
    public static Validated empty(Schema schema) {
        return new Validated(Container.empty(schema.root()), ValueIndex.EMPTY);
    }
}
