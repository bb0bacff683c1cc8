package io.vccvd.agent.managed.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.state.Groups;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.store.Transaction;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.dataplane.engine.Priority;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.edit.Operation;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A real engine under a real datastore, with a short notation for edits. */
final class TestNode implements AutoCloseable {
    static final Origin OPERATOR = new Origin("operator", 1, Optional.empty(), true);

    final Pseudowires pseudowires = new Pseudowires();
    final Groups groups = new Groups();
    final Engine engine = Engine.start(false, Priority.Request.OFF, _ -> {});
    final Datastore datastore;
    private final StateDirectory directory;

    TestNode(Path path) throws IOException, DataException {
        directory = StateDirectory.open(path);
        datastore = new Datastore(directory, List.of(), new ManualClock(), (_, _, _) -> {});
        datastore.enlist(new EngineUpdate(engine, pseudowires, new Lsps(), groups));
        if (!datastore.restore()) {
            datastore.seed(EditReader.read(
                    XmlParser.parse("<config/>".getBytes(UTF_8)),
                    Schema.get().root(),
                    Operation.MERGE,
                    EditReader.Content.EDIT));
        }
    }

    Container root() {
        return datastore.running().root();
    }

    void commit(Container root) throws DataException {
        try (Transaction transaction = datastore.prepare(OPERATOR, _ -> root, List.of())) {
            transaction.commit();
        }
    }

    /**
     * Applies edits that white space separates. Each is {@code path=value}, {@code path=} to remove a node, or {@code path} to
     * make a container. A path that begins with a dot goes on from the last list entry named, and a list's step has its key
     * in brackets.
     */
    static Container edited(Container root, String edits) {
        Container result = root;
        String entry = "";
        for (String edit : edits.strip().split("\\s+", -1)) {
            String whole = edit.startsWith(".") ? entry + "/" + edit.substring(1) : edit;
            entry = whole.substring(0, whole.indexOf(']') + 1);
            String[] sides = whole.split("=", 2);
            result = edited(
                    result, List.of(sides[0].split("/", -1)), sides.length == 1 ? null : sides[1].replace('+', ' '));
        }
        return result;
    }

    private static Container edited(Container node, List<String> steps, @Nullable String value) {
        String[] step = steps.getFirst().split("[\\[\\]]", -1);
        String name = step[0];
        SchemaNode schema = node.schema().child(name);
        List<String> rest = steps.subList(1, steps.size());
        Container.Builder builder = node.toBuilder();
        if (rest.isEmpty() && "".equals(value)) {
            return (step.length > 1
                            ? builder.list(name, list -> list.without(List.of(step[1])))
                            : builder.remove(schema))
                    .build();
        }
        return (switch (schema.kind()) {
                    case LEAF -> builder.set(name, requireNonNull(value));
                    case LEAF_LIST -> builder.setAll(name, List.of(requireNonNull(value)));
                    case LIST -> {
                        Container entry = node.list(name)
                                .get(step[1])
                                .orElse(Container.builder(schema)
                                        .set(schema.keys().getFirst().name(), step[1])
                                        .build());
                        yield builder.list(
                                name, list -> list.with(rest.isEmpty() ? entry : edited(entry, rest, value)));
                    }
                    default -> builder.put(rest.isEmpty() ? node.child(name) : edited(node.child(name), rest, value));
                })
                .build();
    }

    @Override
    public void close() throws IOException {
        engine.close();
        directory.close();
    }
}
