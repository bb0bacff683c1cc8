package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command that talks to a running agent takes. */
final class AgentOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            defaultValue = "${env:VCCVD_STATE_DIR:-/var/lib/vccvd}",
            description = "The agent's state directory (default: VCCVD_STATE_DIR, or else /var/lib/vccvd).")
    Path stateDirectory;

    @Option(names = "--json", description = "Print JSON.")
    boolean json;

    NetconfClient connect() throws IOException {
        return NetconfClient.local(stateDirectory);
    }

    PrintWriter out() {
        return spec.commandLine().getOut();
    }

    Terminal terminal() {
        return new Terminal(out(), !json && CommandLine.Help.Ansi.AUTO.enabled());
    }

    /** Tells of success: in words, or as an empty object. */
    void done(String words) {
        terminal().line(json ? "{}" : words);
    }
}
