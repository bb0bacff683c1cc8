package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.store.Configuration;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "load",
        description = "Merges a configuration file into a running agent's, in one transaction.",
        footer = "%nExample:%n  vccvd load pe1.json --replace --state-dir /var/lib/vccvd")
final class LoadCommand implements Callable<Integer> {
    @Parameters(paramLabel = "FILE", description = "The configuration, in XML or RFC 7951 JSON.")
    Path file;

    @Option(names = "--replace", description = "Remove whatever the file does not have.")
    boolean replace;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException {
        return new InputFile(file).use(config -> {
            Container content = config.edit().applyTo(Configuration.empty().root());
            try (NetconfClient client = agent.connect()) {
                client.call(xml -> writeEdit(xml, content));
            }
            agent.out().println(agent.json ? "{}" : DataError.printable(file.toString()) + " is loaded");
            return 0;
        });
    }

    private void writeEdit(XmlWriter xml, Container content) {
        xml.start("edit-config", Element.NETCONF)
                .start("target")
                .start("running")
                .end()
                .end();
        xml.leaf("default-operation", replace ? "replace" : "merge");
        xml.start("config").children(content).end().end();
    }
}
