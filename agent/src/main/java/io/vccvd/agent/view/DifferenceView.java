package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A difference between two configurations, leaf by leaf, and the services that it interrupts. Secrets are not shown. */
public record DifferenceView(List<Line> changes, List<Interruption> interruptions) {
    /** The leaves of a commit that are numbers or booleans. */
    private static final Set<String> UNQUOTED = Set.of("id", "session-id", "restored", "needed-confirmation");

    /** A side is absent where the node does not exist. A list entry or a container has an empty value. */
    public record Line(String place, Optional<String> before, Optional<String> after) {}

    /** A service that stops, or is set up again. Its kind is {@code pseudowire} or {@code lsp}. */
    public record Interruption(String kind, String name, String reason) {}

    /** From the output of an operation of vccvd-commits. */
    public static DifferenceView read(Element reply) {
        return new DifferenceView(
                reply.children("change")
                        .map(change -> new Line(
                                new Entry(change).at("place"),
                                change.child("before").map(Element::text),
                                change.child("after").map(Element::text)))
                        .toList(),
                reply.children("interruption")
                        .map(Entry::new)
                        .map(entry -> new Interruption(entry.at("kind"), entry.at("name"), entry.at("reason")))
                        .toList());
    }

    public void printInterruptions(Terminal terminal) {
        if (interruptions.isEmpty()) {
            terminal.line("It would interrupt no service.");
            return;
        }
        terminal.line("It would interrupt " + Terminal.count(interruptions.size(), "service") + ":");
        terminal.table(
                interruptions.stream()
                        .map(one -> List.of(one.kind + " " + DataError.quote(one.name), one.reason))
                        .toList(),
                "  ");
    }

    public void print(Terminal terminal) {
        for (Line change : changes) {
            String values =
                    Stream.concat(change.before.stream(), change.after.stream()).collect(joining(" -> "));
            terminal.line((change.before.isEmpty() ? "+ " : change.after.isEmpty() ? "- " : "~ ")
                    + change.place
                    + (values.isEmpty() ? "" : ": " + values));
        }
    }

    /** Prints the result of a dry run. */
    public void printJson(Writer out) throws IOException {
        printJson(out, json -> {
            json.writeArrayFieldStart("interruptions");
            for (Interruption interruption : interruptions) {
                json.writeStartObject();
                json.writeStringField("kind", interruption.kind);
                json.writeStringField("name", interruption.name);
                json.writeStringField("reason", interruption.reason);
                json.writeEndObject();
            }
            json.writeEndArray();
        });
    }

    /** Prints a commit that was made, given the leaves of its entry in the log. */
    public void printJson(Writer out, Map<String, String> commit) throws IOException {
        printJson(out, json -> {
            for (Map.Entry<String, String> leaf : commit.entrySet()) {
                json.writeFieldName(leaf.getKey());
                if (UNQUOTED.contains(leaf.getKey())) {
                    json.writeRawValue(leaf.getValue());
                } else {
                    json.writeString(leaf.getValue());
                }
            }
        });
    }

    private interface Members {
        void writeTo(JsonGenerator json) throws IOException;
    }

    private void printJson(Writer out, Members others) throws IOException {
        try (JsonGenerator json = new JsonFactory()
                .createGenerator(out)
                .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                .useDefaultPrettyPrinter()) {
            json.writeStartObject();
            json.writeArrayFieldStart("changes");
            for (Line change : changes) {
                json.writeStartObject();
                json.writeStringField("place", change.place);
                json.writeStringField("before", change.before.orElse(null));
                json.writeStringField("after", change.after.orElse(null));
                json.writeEndObject();
            }
            json.writeEndArray();
            others.writeTo(json);
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }
}
