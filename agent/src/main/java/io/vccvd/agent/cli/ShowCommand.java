package io.vccvd.agent.cli;

import io.vccvd.agent.managed.Names;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "show",
        description = "Shows what a running agent is doing.",
        footer = "%nExample:%n  vccvd show pseudowires blue --state-dir /var/lib/vccvd")
final class ShowCommand implements Callable<Integer> {
    enum Subject {
        PSEUDOWIRES,
        LDP,
        L2TP
    }

    @Mixin
    AgentOptions agent;

    @Parameters(index = "0", paramLabel = "WHAT", description = "pseudowires, ldp or l2tp")
    Subject subject;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "NAME",
            description = "One pseudowire, LDP neighbour or L2TP tunnel, in detail.")
    @Nullable
    String name;

    @Override
    public Integer call() throws IOException, DataException {
        if (subject != Subject.PSEUDOWIRES) {
            PeerView.show(agent, Names.of(subject), Optional.ofNullable(name));
            return 0;
        }
        Element data;
        try (NetconfClient client = agent.connect()) {
            data = client.get(this::filter);
        }
        List<Element> pseudowires = data.child("pseudowires").stream()
                .flatMap(list -> list.children("pseudowire"))
                .toList();
        if (name != null && pseudowires.isEmpty()) {
            throw new IOException("there is no pseudowire " + DataError.quote(name));
        }
        if (agent.json) {
            Output.json(data, agent.out());
        } else if (name == null) {
            PseudowireView.summary(pseudowires, agent.out());
        } else {
            PseudowireView.detail(pseudowires.getFirst(), agent.out());
        }
        return 0;
    }

    private void filter(XmlWriter xml) {
        xml.start("pseudowires", AgentOptions.PSEUDOWIRE).start("pseudowire");
        if (name != null) {
            xml.leaf("name", name);
        } else if (!agent.json) {
            PseudowireView.selectSummary(xml);
        }
        xml.end().end();
    }
}
