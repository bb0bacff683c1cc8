package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the agent got from its host, and what it lacks. */
public final class HostView implements View {
    @Override
    public List<Listing> listings() {
        return List.of();
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        xml.start("engine", Listing.NAMESPACE)
                .start("host")
                .end()
                .start("pauses")
                .end()
                .start("longest-pause")
                .end()
                .end();
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        data.child("engine").map(Entry::new).ifPresent(engine -> {
            Stream<List<String>> facts = Stream.of(
                    List.of("Kernel", "Linux " + engine.at("host/kernel")),
                    List.of("Priority", priority(engine)),
                    List.of("Forwarding", "in the " + engine.at("host/forwarding") + ", the only path in this release"),
                    List.of("Pauses", pauses(engine)));
            terminal.table(
                    Stream.concat(
                                    facts,
                                    engine.all("host", "shortage")
                                            .map(shortage -> List.of(
                                                    "Lacking",
                                                    shortage.element().text())))
                            .toList(),
                    "");
        });
    }

    private static String priority(Entry engine) {
        return engine.at("host/priority/scheduling")
                + engine.optional("host/priority/level").map(" "::concat).orElse("")
                + engine.optional("host/priority/reason")
                        .map(reason -> " (" + reason + ")")
                        .orElse("");
    }

    /** How often the engine was kept from its work. */
    static String pauses(Entry engine) {
        return engine.at("pauses")
                + (engine.at("pauses").equals("0") ? "" : ", the longest " + engine.at("longest-pause") + " ms");
    }
}
