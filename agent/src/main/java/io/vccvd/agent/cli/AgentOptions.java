package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.function.Consumer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command that talks to a running agent takes. */
final class AgentOptions {
    static final String PSEUDOWIRE = "urn:vccvd:pseudowire";

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--state-dir",
            paramLabel = "DIR",
            defaultValue = "${env:VCCVD_STATE_DIR:-/var/lib/vccvd}",
            description = "The agent's state directory (default: ${DEFAULT-VALUE}; set by VCCVD_STATE_DIR).")
    Path stateDirectory;

    @Option(names = "--json", description = "Print RFC 7951 JSON.")
    boolean json;

    NetconfClient connect() throws IOException {
        return NetconfClient.local(stateDirectory);
    }

    /** Writes the request for an action of a pseudowire. */
    void action(XmlWriter xml, String pseudowire, String action, Consumer<XmlWriter> input) {
        xml.start("action", Element.YANG)
                .start("pseudowires", PSEUDOWIRE)
                .start("pseudowire")
                .leaf("name", pseudowire);
        input.accept(xml.start(action));
        xml.end().end().end().end();
    }

    PrintWriter out() {
        return spec.commandLine().getOut();
    }
}
