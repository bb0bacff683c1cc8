package io.vccvd.agent.view;

import static java.util.stream.Collectors.joining;

import io.vccvd.yang.codec.Element;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The output of get-changes. */
public final class HistoryView {
    private HistoryView() {}

    public static void print(Element reply, boolean csv, Terminal terminal) {
        Stream<Entry> changes = new Entry(reply).all("", "change");
        if (csv) {
            Csv.print(
                    terminal,
                    "time,name,event,down-reason,alarm-type-id,perceived-severity,text,deleted",
                    changes.map(HistoryView::record));
        } else {
            terminal.list(
                    "Nothing happened in this period.",
                    "TIME NAME EVENT DETAIL",
                    changes.map(change -> List.of(time(change, "time"), name(change), event(change), detail(change))));
            terminal.out().flush();
        }
    }

    /** Always with its milliseconds, so that times line up and sort as text. */
    static String time(Entry entry, String leaf) {
        String time = entry.at(leaf);
        return time.contains(".") ? time : time.replace("Z", ".000Z");
    }

    static String name(Entry entry) {
        return entry.at("name") + (entry.has("deleted") ? " (deleted)" : "");
    }

    private static String event(Entry change) {
        return change.at("event")
                + change.optional("down-reason")
                        .map(reason -> " (" + reason + ")")
                        .orElse("");
    }

    private static String detail(Entry change) {
        Optional<String> alarm = change.optional("alarm-type-id")
                .map(type -> change.at("event").equals("alarm-raised")
                        ? change.at("perceived-severity") + " " + type
                        : type);
        return Stream.concat(alarm.stream(), change.optional("text").stream()).collect(joining(": "));
    }

    private static List<String> record(Entry change) {
        return List.of(
                time(change, "time"),
                Csv.text(change.optional("name").orElse("")),
                change.at("event"),
                change.optional("down-reason").orElse(""),
                change.optional("alarm-type-id").orElse(""),
                change.optional("perceived-severity").orElse(""),
                Csv.text(change.optional("text").orElse("")),
                String.valueOf(change.has("deleted")));
    }
}
