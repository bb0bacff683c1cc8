package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The alarms that hold now, and the shelves. */
public final class AlarmView implements View {
    /** That of vccvd-alarms. */
    public static final String NAMESPACE = "urn:vccvd:alarms";

    private static final String HEADINGS = "SINCE SEVERITY TYPE RESOURCE TEXT";

    @Override
    public List<Listing> listings() {
        return List.of();
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        xml.start("alarms", NAMESPACE).end();
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        Entry reply = new Entry(data);
        boolean anyShelved = reply.has("alarms/shelved-alarm");
        terminal.list(anyShelved ? "Every alarm is shelved." : "There is no alarm.", HEADINGS, rows(reply, "alarm"));
        if (anyShelved) {
            terminal.line("");
            terminal.line("Alarms that are shelved, and not notified:");
            terminal.list("", HEADINGS, rows(reply, "shelved-alarm"));
        }
        if (reply.has("alarms/shelf")) {
            terminal.line("");
            terminal.line("Shelves:");
            terminal.list(
                    "",
                    "SCOPE NAME UNTIL USER REASON",
                    reply.all("alarms", "shelf").map(shelf -> shelf.cells("scope", "name", "until", "user", "reason")));
        }
    }

    private static Stream<List<String>> rows(Entry reply, String list) {
        return reply.all("alarms", list)
                .map(alarm ->
                        alarm.cells("time-created", "perceived-severity", "alarm-type-id", "resource", "alarm-text"));
    }
}
