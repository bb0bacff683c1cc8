package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.CommitView;
import io.vccvd.agent.view.DifferenceView;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.Terminal;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** What every command that changes the configuration takes, and how such a command calls the agent. */
final class ChangeOptions {
    /** The persist-id of the confirmed commits that {@link #call} makes. */
    static final String PERSIST_ID = "vccvd-change";

    private static final int LONGEST_COMMENT = 500;

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--dry-run",
            description =
                    "Validate, and show the difference and the services that it would interrupt, but change nothing.")
    boolean dryRun;

    @Option(
            names = "--confirm",
            paramLabel = "SECONDS",
            description = "Roll back after this long, unless 'vccvd confirm' is run.")
    @Nullable
    Long confirm;

    @Option(names = "--comment", paramLabel = "TEXT", description = "Why, for the commit log.")
    @Nullable
    String comment;

    /** Refuses values that the agent would. */
    void check() {
        if (confirm != null && (confirm < 1 || confirm > 0xFFFF_FFFFL)) {
            throw new ParameterException(spec.commandLine(), "--confirm takes a number of seconds, from 1");
        }
        if (comment != null && comment.codePointCount(0, comment.length()) > LONGEST_COMMENT) {
            throw new ParameterException(
                    spec.commandLine(), "--comment takes at most " + LONGEST_COMMENT + " characters");
        }
    }

    /** Writes the comment, if there is one, as the parameter of an operation. */
    XmlWriter writeComment(XmlWriter xml) {
        return comment == null
                ? xml
                : xml.start("comment", CommitView.NAMESPACE).text(comment).end();
    }

    /**
     * Calls an operation of vccvd-commits that takes these options, tells the user what came of it, and returns the reply.
     *
     * @param input writes the operation's other parameters
     * @param done what has been done, as a sentence without its full stop
     */
    Element call(NetconfClient client, AgentOptions agent, String operation, Consumer<XmlWriter> input, String done)
            throws IOException, DataException {
        check();
        if (confirm != null && !dryRun) {
            // 'vccvd confirm' needs this lock, so a change made without it could never be confirmed.
            Requests.lockCandidate(client);
        }
        Element reply = send(client, operation, input);
        Optional<String> id = reply.textAt("commit-id");
        if (dryRun) {
            show(DifferenceView.read(reply), agent, "It is valid");
        } else if (agent.json) {
            agent.terminal()
                    .line(id.map(number -> "{\"commit-id\" : " + number + "}").orElse("{}"));
        } else {
            agent.done(id.map(number -> done + " (commit " + number + ")" + (confirm == null ? "." : warning()))
                    .orElse("There is nothing to change."));
        }
        if (id.isPresent()) {
            WarningLines.print(client, spec);
        }
        return reply;
    }

    /** The same for an operation on one pseudowire, whose name is its first parameter. */
    void callOnPseudowire(AgentOptions agent, String operation, String name, Consumer<XmlWriter> input, String done)
            throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            try {
                var _ = call(client, agent, operation, xml -> input.accept(xml.leaf("name", name)), done);
            } catch (DataException e) {
                if (e.errors().getFirst().message().endsWith(": it does not exist")) {
                    throw Requests.missing(client, List.of(Listing.PSEUDOWIRES), name);
                }
                throw e;
            }
        }
    }

    private Element send(NetconfClient client, String operation, Consumer<XmlWriter> input)
            throws IOException, DataException {
        try {
            return client.call(xml -> {
                input.accept(xml.start(operation, CommitView.NAMESPACE));
                writeComment(xml).leaf("dry-run", dryRun);
                if (confirm != null) {
                    xml.leaf("confirm-timeout", confirm).leaf("persist", PERSIST_ID);
                }
                xml.end();
            });
        } catch (DataException refusal) {
            checkNotWaiting(refusal);
            throw refusal;
        }
    }

    /** Puts in the operator's words a refusal that is due to an unconfirmed commit. */
    static void checkNotWaiting(DataException refusal) throws IOException {
        if (refusal.errors().getFirst().message().contains("waiting to be confirmed")) {
            throw new IOException(
                    "an earlier commit is waiting to be confirmed; if it came from the command line, run 'vccvd confirm' or 'vccvd confirm --cancel'",
                    refusal);
        }
    }

    /** The end of the sentence that tells of a change which must be confirmed. */
    String warning() {
        return ", and will be rolled back in " + confirm + " s unless you run: vccvd confirm";
    }

    /** Prints the result of a dry run. */
    static void show(DifferenceView difference, AgentOptions agent, String verdict) throws IOException {
        if (agent.json) {
            difference.printJson(new EscapingWriter(agent.out(), true));
        } else {
            difference.print(agent.terminal());
            difference.printInterruptions(agent.terminal());
            agent.done(verdict + ", and would make "
                    + Terminal.count(difference.changes().size(), "change") + ". Nothing was changed.");
        }
    }
}
