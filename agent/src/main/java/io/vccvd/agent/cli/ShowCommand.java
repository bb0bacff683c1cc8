package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.AlarmView;
import io.vccvd.agent.view.BfdView;
import io.vccvd.agent.view.CommitView;
import io.vccvd.agent.view.CounterView;
import io.vccvd.agent.view.GroupView;
import io.vccvd.agent.view.HostView;
import io.vccvd.agent.view.LspView;
import io.vccvd.agent.view.MeasurementView;
import io.vccvd.agent.view.PeerView;
import io.vccvd.agent.view.PseudowireView;
import io.vccvd.agent.view.SwitchView;
import io.vccvd.agent.view.TunnelView;
import io.vccvd.agent.view.View;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.Spelling;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "show",
        description = "Shows what a running agent is doing.",
        footer =
                "%nExamples:%n  vccvd show pseudowires%n  vccvd show pseudowires blue%n  vccvd show pseudowires --port eth1 --vlan 30%n  vccvd show counters blue%n  vccvd show config --json > backup.json")
final class ShowCommand implements Callable<Integer> {
    private static final String CONFIG = "config";

    private static final Map<String, Supplier<View>> VIEWS = Map.ofEntries(
            Map.entry("pseudowires", PseudowireView::new),
            Map.entry("measurements", MeasurementView::new),
            Map.entry("groups", GroupView::new),
            Map.entry("bfd", BfdView::new),
            Map.entry("tunnels", TunnelView::new),
            Map.entry("ldp", () -> new PeerView("ldp")),
            Map.entry("l2tp", () -> new PeerView("l2tp")),
            Map.entry("lsps", LspView::new),
            Map.entry("switches", SwitchView::new),
            Map.entry("host", HostView::new),
            Map.entry("counters", CounterView::new),
            Map.entry("alarms", AlarmView::new),
            Map.entry(ShowCommits.SUBJECT, CommitView::new));

    @Mixin
    AgentOptions agent;

    @Mixin
    SearchOptions search;

    @Mixin
    HistoryOptions history;

    @Parameters(
            index = "0",
            paramLabel = "WHAT",
            completionCandidates = Subjects.class,
            description = "One of: ${COMPLETION-CANDIDATES}. The configuration includes its secrets.")
    String subject;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "NAME",
            description = "One pseudowire, LSP, tunnel, peer or commit, in detail.")
    @Nullable
    String name;

    @Override
    public Integer call() throws IOException, DataException {
        String what = subject.toLowerCase(Locale.ROOT);
        search.check(what, agent.spec.commandLine());
        if (HistoryOptions.SUBJECTS.contains(what)) {
            history.show(what, Optional.ofNullable(name), agent);
            return 0;
        }
        history.requireUnused(agent);
        Optional<View> view = Optional.ofNullable(VIEWS.get(what)).map(Supplier::get);
        if (view.isEmpty() && !what.equals(CONFIG)) {
            throw new ParameterException(
                    agent.spec.commandLine(),
                    "cannot show " + DataError.quote(subject) + Spelling.suggestion(subject, Subjects.all()));
        }
        if (name != null && what.equals(ShowCommits.SUBJECT)) {
            ShowCommits.one(name, agent);
            return 0;
        }
        if (name != null && view.map(View::listings).orElse(List.of()).isEmpty()) {
            throw new ParameterException(agent.spec.commandLine(), "show " + what + " takes no name");
        }
        try (NetconfClient client = agent.connect()) {
            if (search.isGiven()) {
                search.show(client, Optional.ofNullable(name), agent);
            } else if (view.isPresent()) {
                show(view.get(), client);
            } else {
                Output.config(Requests.read(client, "running"), agent.json, agent.out());
            }
        }
        return 0;
    }

    private void show(View view, NetconfClient client) throws IOException, DataException {
        Element data = client.get(xml -> view.select(xml, Optional.ofNullable(name), agent.json));
        if (name != null
                && view.listings().stream()
                        .flatMap(listing -> listing.entries(data))
                        .findAny()
                        .isEmpty()) {
            throw Requests.missing(client, view.listings(), name);
        }
        if (agent.json) {
            Output.config(Output.tree(data), true, agent.out());
        } else {
            view.print(data, name != null, agent.terminal());
        }
    }

    static final class Subjects implements Iterable<String> {
        static Stream<String> all() {
            return Stream.of(VIEWS.keySet(), HistoryOptions.SUBJECTS, Set.of(CONFIG))
                    .flatMap(Set::stream)
                    .sorted();
        }

        @Override
        public Iterator<String> iterator() {
            return all().iterator();
        }
    }
}
