package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;

/** One subject of {@code vccvd show}. */
public interface View {
    /** The lists in which a name is looked for. */
    List<Listing> listings();

    /** Writes the subtree filter. With {@code whole}, it leaves out nothing that belongs to the subject. */
    void select(XmlWriter xml, Optional<String> name, boolean whole);

    void print(Element data, boolean named, Terminal terminal);
}
