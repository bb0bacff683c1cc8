package io.vccvd.agent.store;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.validate.Validated;

/** One version of the running configuration. */
public record Configuration(Validated validated, Indexes indexes) {
    public static Configuration empty() {
        return new Configuration(Validated.empty(Schema.get()), Indexes.EMPTY);
    }

    public Container root() {
        return validated.root();
    }

    public Container system() {
        return root().child("system");
    }
}
