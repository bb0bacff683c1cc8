package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;

/** The counters that are not zero, and their last offenders: the agent's, or those of one pseudowire or LSP. */
public final class CounterView implements View {
    @Override
    public List<Listing> listings() {
        return List.of(Listing.PSEUDOWIRES, Listing.LSPS);
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        if (name.isPresent()) {
            listings().forEach(listing -> listing.select(xml, name, List.of("state/counters")));
        } else {
            xml.start("engine", Listing.NAMESPACE).end();
        }
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        listings()
                .forEach(listing -> listing.entries(data)
                        .forEach(entry ->
                                print(listing.noun() + " " + entry.at("name"), entry, "state/counters", terminal)));
        data.child("engine").map(Entry::new).ifPresent(engine -> {
            print("the agent's discards", engine, "counters", terminal);
            terminal.line("Pauses of the engine since the start: " + HostView.pauses(engine));
        });
    }

    private static void print(String subject, Entry entry, String path, Terminal terminal) {
        List<List<String>> rows = entry.counters(path).toList();
        terminal.line("Counters of " + subject + ", since " + entry.at(path + "/discontinuity-time")
                + (rows.isEmpty() ? ": all are zero" : ":"));
        terminal.table(rows, "  ");
        OffenderView.print(entry, path, terminal);
    }
}
