package io.vccvd.agent.cli;

import io.vccvd.agent.managed.config.SharedLabels;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import picocli.CommandLine.Model.CommandSpec;

/** Prints the warnings about a configuration. They go to standard error, and change no exit status. */
final class WarningLines {
    private static final int MAX_PRINTED = 20;

    private WarningLines() {}

    /** Those that can be found without an agent. */
    static void print(Container configuration, CommandSpec spec) {
        print(SharedLabels.in(configuration), spec);
    }

    /** Those of an agent's running configuration. A commit has been made by now, so a refusal is only one more warning. */
    static void print(NetconfClient client, CommandSpec spec) throws IOException {
        Element data;
        try {
            data = client.get(xml -> xml.start("warnings", Listing.NAMESPACE).end());
        } catch (DataException e) {
            print(List.of("the agent's warnings could not be read: " + e.getMessage()), spec);
            return;
        }
        print(
                data.child("warnings").stream()
                        .flatMap(warnings -> warnings.children("warning"))
                        .map(Element::text)
                        .toList(),
                spec);
    }

    private static void print(List<String> warnings, CommandSpec spec) {
        PrintWriter err = spec.commandLine().getErr();
        warnings.stream().limit(MAX_PRINTED).forEach(text -> err.println("warning: " + DataError.printable(text)));
        if (warnings.size() > MAX_PRINTED) {
            err.println("warning: there are more; only the first " + MAX_PRINTED + " are shown");
        }
        err.flush();
    }
}
