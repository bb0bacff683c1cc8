package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.codec.Element;
import java.util.stream.Stream;

/** A notification as one line. */
public final class EventView {
    private EventView() {}

    /** The time, the kind, and the leaves as name=value. */
    public static void print(String time, Element event, Terminal terminal) {
        terminal.line(Stream.concat(
                        Stream.of(time, event.name()), event.children().stream().flatMap(EventView::leaves))
                .collect(joining(" ")));
    }

    private static Stream<String> leaves(Element node) {
        if (!node.children().isEmpty()) {
            return node.children().stream().flatMap(EventView::leaves);
        }
        String text = node.text();
        return Stream.of(node.name() + "="
                + (text.matches("[^\\s\"=\\\\]+")
                        ? text
                        : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"'));
    }
}
