package io.vccvd.yang.schema;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A module that the agent has.
 *
 * @param implemented false if it is there only to be imported
 * @param features those of its features that are supported
 * @param deviations the modules that change it
 * @param text its source, for get-schema
 */
public record YangModule(
        String name,
        String revision,
        String namespace,
        String prefix,
        boolean implemented,
        List<String> features,
        List<String> deviations,
        String text)
        implements Serializable {
    @Override
    public String toString() {
        return name;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof YangModule module && name.equals(module.name);
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }
}
