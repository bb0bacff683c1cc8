package io.vccvd.agent.cli;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.config.Interruptions;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.store.Change;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Footprint;
import io.vccvd.agent.store.Rules;
import io.vccvd.agent.view.DifferenceView;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "load",
        description =
                "Merges a configuration file into a running agent's, in one transaction. A merge only adds to lists, such as a tunnel's labels and a user's keys.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd load pe1.json --replace --dry-run%n  vccvd load pe1.json --confirm 120     (then: vccvd confirm)")
final class LoadCommand implements Callable<Integer> {
    /** The persist-id of the confirmed commits that this command makes. */
    static final String PERSIST_ID = "vccvd-load";

    /** What takes no more heap than this to read is within a message's limits of bytes and elements. */
    private static final long WHOLE_BYTES = 512 << 20;

    /** Even an agent with a small heap has room for a request that takes this much. */
    private static final long PIECE_BYTES = 8 << 20;

    @Parameters(paramLabel = "FILE", description = "The configuration, in XML or RFC 7951 JSON.")
    Path file;

    @Option(names = "--replace", description = "Remove whatever the file does not have.")
    boolean replace;

    @Mixin
    ChangeOptions change;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        change.check();
        InputFile input = new InputFile(file);
        Container content =
                input.use(config -> config.edit().applyTo(Configuration.empty().root()));
        try (NetconfClient client = agent.connect()) {
            try {
                load(client, content);
            } catch (DataException refusal) {
                ChangeOptions.checkNotWaiting(refusal);
                // The agent does not know the file. If the fault is the file's, finding it again here gives its line.
                Container base = replace ? Configuration.empty().root() : Requests.read(client, "running");
                input.use(config -> Rules.check(config.edit().applyTo(base)));
                throw refusal;
            }
            if (!change.dryRun) {
                WarningLines.print(client, agent.spec);
            }
        }
        return 0;
    }

    private void load(NetconfClient client, Container content) throws IOException, DataException {
        boolean direct = !change.dryRun && change.confirm == null;
        if (direct && editWhole(client, "running", content)) {
            agent.done(file + " is loaded");
            return;
        }
        Requests.lockCandidate(client);
        if (direct || !editWhole(client, "candidate", content)) {
            boolean first = true;
            for (Container piece : Pieces.of(content, PIECE_BYTES)) {
                edit(client, "candidate", piece, replace && first);
                first = false;
            }
        }
        if (change.dryRun) {
            client.call(xml -> xml.start("validate")
                    .start("source")
                    .leaf("candidate", "")
                    .end()
                    .end());
            Container candidate = Requests.read(client, "candidate");
            ChangeOptions.show(difference(Requests.read(client, "running"), candidate), agent, file + " is valid");
            WarningLines.print(candidate, agent.spec);
        } else if (direct) {
            client.call(xml -> change.writeComment(xml.start("commit")).end());
            agent.done(file + " is loaded");
        } else {
            client.call(xml -> change.writeComment(xml.start("commit"))
                    .leaf("confirmed", "")
                    .leaf("confirm-timeout", requireNonNull(change.confirm))
                    .leaf("persist", PERSIST_ID)
                    .end());
            agent.done(file + " is loaded" + change.warning());
        }
    }

    /** Returns false, with nothing changed, if the content is too much for one request. */
    private boolean editWhole(NetconfClient client, String target, Container content)
            throws IOException, DataException {
        long bytes = Footprint.toRead(content);
        if (bytes > WHOLE_BYTES) {
            return false;
        }
        try {
            edit(client, target, content, replace);
            return true;
        } catch (DataException e) {
            if (bytes <= PIECE_BYTES || e.errors().getFirst().tag() != ErrorTag.RESOURCE_DENIED) {
                throw e;
            }
            return false;
        }
    }

    private void edit(NetconfClient client, String target, Container content, boolean replace)
            throws IOException, DataException {
        client.call(xml -> {
            xml.start("edit-config")
                    .start("target")
                    .leaf(target, "")
                    .end()
                    .leaf("default-operation", replace ? "replace" : "merge");
            xml.start("config").children(content).end();
            (target.equals("running") ? change.writeComment(xml) : xml).end();
        });
    }

    private static DifferenceView difference(Container running, Container candidate) {
        return new DifferenceView(
                Change.between(running, candidate).stream()
                        .map(leaf -> new DifferenceView.Line(leaf.path().describe(), leaf.before(), leaf.after()))
                        .toList(),
                Interruptions.of(running, candidate).stream()
                        .map(one -> new DifferenceView.Interruption(
                                one.kind().name().toLowerCase(Locale.ROOT), one.name(), one.reason()))
                        .toList());
    }
}
