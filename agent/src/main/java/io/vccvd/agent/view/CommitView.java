package io.vccvd.agent.view;

import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The commit log, the oldest commit first. */
public final class CommitView implements View {
    /** That of vccvd-commits. */
    public static final String NAMESPACE = "urn:vccvd:commits";

    @Override
    public List<Listing> listings() {
        return List.of();
    }

    @Override
    public void select(XmlWriter xml, Optional<String> id, boolean whole) {
        xml.start("commits", NAMESPACE);
        id.ifPresent(one -> xml.start("commit").leaf("id", one).end());
        xml.end();
    }

    @Override
    public void print(Element data, boolean named, Terminal terminal) {
        if (named) {
            commits(data).forEach(commit -> printDetail(commit, terminal));
            return;
        }
        terminal.list(
                "There is no commit in the log.",
                "ID TIME USER INTERFACE CHANGE COMMENT",
                commits(data)
                        .map(commit -> List.of(
                                commit.at("id"),
                                commit.at("time"),
                                commit.at("user"),
                                commit.at("interface"),
                                what(commit),
                                commit.optional("comment").orElse(""))));
        data.textAt("commits/write-fault")
                .ifPresent(why ->
                        terminal.line("The log cannot be written, so its latest commits are only in memory: " + why));
    }

    /** The leaves of the first commit in a reply, by name. */
    public static Map<String, String> leavesOf(Element data) {
        Map<String, String> leaves = new LinkedHashMap<>();
        data.find("commits/commit")
                .ifPresent(commit -> commit.children().forEach(leaf -> leaves.put(leaf.name(), leaf.text())));
        return leaves;
    }

    private static Stream<Entry> commits(Element data) {
        return new Entry(data).all("commits", "commit");
    }

    private static void printDetail(Entry commit, Terminal terminal) {
        terminal.line("commit " + commit.at("id"));
        String from =
                commit.optional("source-host").map(host -> ", from " + host).orElse("");
        terminal.table(
                Stream.of(
                                List.of("time", commit.at("time")),
                                List.of("user", commit.at("user")),
                                List.of("interface", commit.at("interface") + from),
                                List.of("change", what(commit)),
                                List.of("comment", commit.at("comment")))
                        .toList(),
                "  ");
    }

    private static String what(Entry commit) {
        String summary = commit.optional("summary").orElse("nothing");
        String what = switch (commit.at("cause")) {
            case "edit" -> summary;
            case "first-configuration" -> "the first configuration";
            case "rollback" -> "rollback to " + commit.at("restored");
            case "confirmation" ->
                "confirmed"
                        + commit.optional("summary")
                                .map(more -> ", with " + more)
                                .orElse("");
            case "cancellation" -> "rolled back: cancelled";
            case "timeout" -> "rolled back: not confirmed in time";
            case "session-end" -> "rolled back: its session ended unconfirmed";
            case "restart" -> "rolled back: the agent stopped unconfirmed";
            case "undo" -> "rolled back: the SET failed";
            case "unrecorded" -> "changed while no log was kept";
            case "damaged" -> "lost: its file is damaged";
            default -> commit.at("cause");
        };
        return what + (commit.at("needed-confirmation").equals("true") ? " (to be confirmed)" : "");
    }
}
