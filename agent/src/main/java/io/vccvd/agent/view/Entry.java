package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A list entry or a container of a reply, whose absent leaves read as a dash. */
public record Entry(Element element) {
    public String at(String path) {
        return optional(path).orElse("-");
    }

    public Optional<String> optional(String path) {
        return element.textAt(path).filter(text -> !text.isEmpty());
    }

    boolean has(String path) {
        return element.find(path).isPresent();
    }

    /** What has a pseudowire's attachment-circuit: the pseudowire or, for a group's member, its state as one. */
    Entry circuitOwner() {
        return element.find("state/redundancy").map(Entry::new).orElse(this);
    }

    Stream<Entry> all(String parent, String name) {
        return (parent.isEmpty() ? Optional.of(element) : element.find(parent))
                .stream().flatMap(found -> found.children(name)).map(Entry::new);
    }

    List<String> cells(String... paths) {
        return Stream.of(paths).map(this::at).toList();
    }

    /** The oper-status under a prefix, with any down-reason. */
    String status(String prefix) {
        return at(prefix + "oper-status")
                + optional(prefix + "down-reason")
                        .map(reason -> " (" + reason + ")")
                        .orElse("");
    }

    /** Why its service may not work although it is up. Nothing shows that an LSP's end without BFD works. */
    List<String> caveats() {
        boolean unwatchedLsp = at("state/role").endsWith("-end") && !has("state/bfd");
        return unwatchedLsp
                ? List.of("unverified")
                : optional("state/caveats")
                        .map(bits -> List.of(bits.split(" ", -1)))
                        .orElse(List.of());
    }

    /** The present status, with the reason if it is down and any caveats if it is up. */
    String qualifiedStatus() {
        return at("state/oper-status").equals("up") && !caveats().isEmpty()
                ? "up (" + String.join(", ", caveats()) + ")"
                : status("state/");
    }

    String interval(String path) {
        return optional(path).map(Terminal::millis).orElse("-");
    }

    /** The name and the value of each counter in a container that is not zero. */
    Stream<List<String>> counters(String path) {
        return element.find(path).stream()
                .flatMap(counters -> counters.children().stream())
                .filter(counter -> counter.text().matches("[1-9][0-9]*"))
                .map(counter -> List.of(counter.name(), counter.text()));
    }
}
