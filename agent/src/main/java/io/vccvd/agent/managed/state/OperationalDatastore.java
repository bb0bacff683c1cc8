package io.vccvd.agent.managed.state;

import io.vccvd.yang.data.Container;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The configuration together with the state. Each part of the agent adds its own. */
public final class OperationalDatastore {
    private final Map<String, Consumer<Container.Builder>> sources = new LinkedHashMap<>();

    /** Registers what fills in a top-level container, before the agent serves. */
    public void add(String container, Consumer<Container.Builder> source) {
        sources.merge(container, source, Consumer::andThen);
    }

    /** Adds the state of the top-level containers that are wanted. */
    public Container addTo(Container configuration, Predicate<String> wanted) {
        Container.Builder root = configuration.toBuilder();
        sources.forEach((container, source) -> {
            // State does not bring a presence container into being.
            if (wanted.test(container)
                    && configuration.effective(configuration.schema().child(container)) != null) {
                root.child(container, source);
            }
        });
        return root.build();
    }
}
