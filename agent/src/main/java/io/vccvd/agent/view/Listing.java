package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A YANG list whose entries have names, and the way to it in requests and replies. */
public enum Listing {
    PSEUDOWIRES("pseudowires", Listing.NAMESPACE, "pseudowire", "pseudowire"),
    TUNNELS("tunnels", Listing.NAMESPACE, "tunnel", "tunnel"),
    PEERS("peers", Listing.NAMESPACE, "peer", "peer"),
    LSPS("mpls-tp", Listing.MPLS_TP, "lsp", "LSP"),
    SWITCHES("switches", Listing.NAMESPACE, "switch", "switch"),
    GROUPS("redundancy-groups", Listing.NAMESPACE, "redundancy-group", "redundancy group");

    /** That of vccvd-pseudowire. */
    public static final String NAMESPACE = "urn:vccvd:pseudowire";

    /** That of vccvd-mpls-tp. */
    public static final String MPLS_TP = "urn:vccvd:mpls-tp";

    private final String noun;

    private final String container;
    private final String namespace;
    private final String list;

    Listing(String container, String namespace, String list, String noun) {
        this.container = container;
        this.namespace = namespace;
        this.list = list;
        this.noun = noun;
    }

    /** What one entry is called in a sentence. */
    public String noun() {
        return noun;
    }

    /** Its path in the schema. */
    public String path() {
        return container + "/" + list;
    }

    /** Writes the way to one entry or to all, around some content. */
    public void write(XmlWriter xml, Optional<String> name, Consumer<XmlWriter> content) {
        xml.start(container, namespace).start(list);
        name.ifPresent(key -> xml.leaf("name", key));
        content.accept(xml);
        xml.end().end();
    }

    /** Writes a subtree filter for some nodes of the entries or, without any paths, for all. */
    public void select(XmlWriter xml, Optional<String> name, List<String> paths) {
        write(xml, name, entry -> selectPaths(entry, paths));
    }

    private static void selectPaths(XmlWriter xml, List<String> paths) {
        paths.stream()
                .map(path -> path.split("/", 2))
                .collect(Collectors.groupingBy(steps -> steps[0]))
                .forEach((first, same) -> {
                    selectPaths(
                            xml.start(first),
                            same.stream()
                                    .filter(steps -> steps.length > 1)
                                    .map(steps -> steps[1])
                                    .toList());
                    xml.end();
                });
    }

    public Stream<Entry> entries(Element data) {
        return new Entry(data).all(container, list);
    }
}
