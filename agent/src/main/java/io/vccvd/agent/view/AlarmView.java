package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;

/** The alarms that hold now. */
public final class AlarmView implements View {
    @Override
    public List<Listing> listings() {
        return List.of();
    }

    @Override
    public void select(XmlWriter xml, Optional<String> name, boolean whole) {
        xml.start("alarms", "urn:vccvd:alarms").end();
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        terminal.list(
                "There is no alarm.",
                "SINCE SEVERITY TYPE RESOURCE TEXT",
                new Entry(data)
                        .all("alarms", "alarm")
                        .map(alarm -> alarm.cells(
                                "time-created", "perceived-severity", "alarm-type-id", "resource", "alarm-text")));
    }
}
