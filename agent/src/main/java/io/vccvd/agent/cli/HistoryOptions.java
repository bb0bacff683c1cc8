package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.AvailabilityView;
import io.vccvd.agent.view.HistoryView;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The options of {@code show history} and {@code show availability}, and the request that they make. */
final class HistoryOptions {
    static final String HISTORY = "history";
    static final String AVAILABILITY = "availability";
    static final Set<String> SUBJECTS = Set.of(HISTORY, AVAILABILITY);

    @Option(
            names = "--since",
            paramLabel = "WHEN",
            description = "For history and availability: the start of the period. WHEN is a time (2027-01-05T02:30, or"
                    + " 02:30), a date, or an age such as 90s or 12h. Times are in UTC unless they have an offset.")
    @Nullable
    String since;

    @Option(names = "--until", paramLabel = "WHEN", description = "The end of the period (default: now).")
    @Nullable
    String until;

    @Option(names = "--csv", description = "Print history or availability as CSV.")
    boolean csv;

    @Option(names = "--deleted", description = "Only the history or availability of deleted pseudowires.")
    boolean deleted;

    @Option(
            names = "--limit",
            paramLabel = "N",
            description = "The most lines of history, up to 100000; the latest are shown (default: 10000).")
    @Nullable
    Integer limit;

    /** Refuses these options for any other subject. */
    void requireUnused(AgentOptions agent) {
        if (since != null || until != null || csv || deleted || limit != null) {
            throw misuse(agent, "--since, --until, --csv, --deleted and --limit are for history and availability");
        }
    }

    void show(String subject, Optional<String> name, AgentOptions agent) throws IOException, DataException {
        boolean changes = subject.equals(HISTORY);
        if (csv && agent.json) {
            throw misuse(agent, "choose --csv or --json, not both");
        } else if (limit != null && !changes) {
            throw misuse(agent, "--limit is for history");
        }
        Map<String, Object> input = new LinkedHashMap<>();
        name.ifPresent(given -> input.put("name", given));
        input.put("deleted", deleted);
        Optional.ofNullable(since).ifPresent(text -> input.put("since", moment("--since", text, agent)));
        Optional.ofNullable(until).ifPresent(text -> input.put("until", moment("--until", text, agent)));
        Optional.ofNullable(limit).ifPresent(most -> input.put("limit", most));
        String action = changes ? "get-changes" : "get-availability";
        Element reply;
        try (NetconfClient client = agent.connect()) {
            reply = client.call(xml -> {
                xml.start("action", Element.YANG)
                        .start(HISTORY, "urn:vccvd:history")
                        .start(action);
                input.forEach(xml::leaf);
                xml.end().end().end();
            });
        }
        if (agent.json) {
            printJson(reply, action, agent.out());
        } else if (changes) {
            HistoryView.print(reply, csv, agent.terminal());
        } else {
            AvailabilityView.print(reply, csv, agent.terminal());
        }
        reply.textAt("omitted")
                .filter(count -> !count.equals("0"))
                .ifPresent(count -> agent.spec
                        .commandLine()
                        .getErr()
                        .println("vccvd: earlier changes are left out (" + count + "); use --until or --limit"));
    }

    private static void printJson(Element reply, String action, PrintWriter out) throws IOException, DataException {
        SchemaNode output =
                Schema.get().node(HISTORY).operation(action).orElseThrow().child("output");
        Output.json(
                reply.child("ok").isPresent()
                        ? Container.empty(output)
                        : EditReader.data(reply, output, EditReader.Content.ANY),
                out,
                true);
    }

    private static String moment(String option, String text, AgentOptions agent) {
        return When.parse(text, Instant.now())
                .orElseThrow(() -> misuse(
                        agent,
                        option + ": " + DataError.quote(text) + " is not a time such as 2027-01-05T02:30 or 02:30, a"
                                + " date such as 2027-01-05, or an age such as 90s, 15m, 12h or 30d"));
    }

    private static ParameterException misuse(AgentOptions agent, String message) {
        return new ParameterException(agent.spec.commandLine(), message);
    }
}
