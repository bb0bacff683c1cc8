package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataNode;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.EntryList;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What would change between two configurations, leaf by leaf. Secrets are not shown. */
public record DifferenceView(List<Change> changes) {
    /** A side is absent where the node does not exist. A list entry or a container has an empty value. */
    public record Change(String place, Optional<String> before, Optional<String> after) {}

    public static DifferenceView between(Container before, Container after) {
        return new DifferenceView(Difference.inDetail(before, after).stream()
                .filter(difference -> !difference.path().schema().isKey())
                .map(difference ->
                        new Change(difference.path().describe(), value(difference.before()), value(difference.after())))
                .toList());
    }

    private static Optional<String> value(@Nullable DataNode node) {
        return Optional.ofNullable(node)
                .map(found -> found.schema().isSecret() && !(found instanceof Container)
                        ? "(secret)"
                        : switch (found) {
                            case DataNode.Leaf leaf -> leaf.value();
                            case DataNode.LeafList leaves -> String.join(", ", leaves.values());
                            case EntryList list ->
                                list.stream()
                                        .map(entry -> String.join(" ", entry.key()))
                                        .collect(joining(", "));
                            case Container _ -> "";
                        });
    }

    public void print(Terminal terminal) {
        for (Change change : changes) {
            String values =
                    Stream.concat(change.before.stream(), change.after.stream()).collect(joining(" -> "));
            terminal.line((change.before.isEmpty() ? "+ " : change.after.isEmpty() ? "- " : "~ ")
                    + change.place
                    + (values.isEmpty() ? "" : ": " + values));
        }
    }

    public void printJson(Writer out) throws IOException {
        try (JsonGenerator json = new JsonFactory()
                .createGenerator(out)
                .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                .useDefaultPrettyPrinter()) {
            json.writeStartObject();
            json.writeArrayFieldStart("changes");
            for (Change change : changes) {
                json.writeStartObject();
                json.writeStringField("place", change.place);
                json.writeStringField("before", change.before.orElse(null));
                json.writeStringField("after", change.after.orElse(null));
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }
}
