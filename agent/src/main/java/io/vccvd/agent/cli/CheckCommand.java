package io.vccvd.agent.cli;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.KeyLocaliser;
import io.vccvd.agent.store.Configuration;
import io.vccvd.agent.store.Passwords;
import io.vccvd.agent.store.Rules;
import io.vccvd.agent.view.Terminal;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataPath;
import io.vccvd.yang.data.Trees;
import io.vccvd.yang.schema.Schema;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import java.util.random.RandomGenerator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
        name = "check",
        description = "Validates a configuration, in XML or RFC 7951 JSON. It needs no agent, and opens no port.",
        footer = "%nExample:%n  vccvd check examples/pe1.json --print")
final class CheckCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The configuration.")
    Path file;

    @Option(
            names = "--print",
            description =
                    "Print it normalised, in the format that it came in. Users' passwords are hashed; SNMP's secrets are printed.")
    boolean print;

    @Option(names = "--json", description = "With --print: print JSON, whatever came in.")
    boolean json;

    @Override
    public Integer call() throws IOException {
        return new InputFile(file).use(config -> {
            Container empty = Configuration.empty().root();
            Container root = Rules.check(config.edit().applyTo(empty)).root();
            // Whatever the engine ID, a stored SNMPv3 key must be whole and fit its user's protocol.
            var _ = new KeyLocaliser(new EngineIdentity("00", 1)).normalise(empty, root);
            WarningLines.print(root, spec);
            PrintWriter out = spec.commandLine().getOut();
            if (print) {
                Output.config(new Passwords(saltsFor(root)).normalise(empty, root), json || config.json(), out);
            } else {
                out.printf(
                        "%s is valid: %s, %s%n",
                        DataError.printable(file.toString()),
                        Terminal.count(root.list(Pseudowires.TUNNELS).size(), "tunnel"),
                        Terminal.count(root.list(Pseudowires.LIST).size(), "pseudowire"));
            }
            return 0;
        });
    }

    /** The salts follow from what is not secret, so that one configuration always prints the same. */
    private static RandomGenerator saltsFor(Container root) {
        Container open = Trees.prune(
                root, DataPath.root(Schema.get()), (path, _) -> !path.schema().isSecret());
        return new SplittableRandom(
                XmlWriter.toString(xml -> xml.children(open)).hashCode());
    }
}
