package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.AlarmView;
import io.vccvd.agent.view.Entry;
import io.vccvd.agent.view.Listing;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

/** What {@code shelve} and {@code unshelve} apply to: a pseudowire, a tunnel, or with neither the whole node. */
final class ShelfSelector {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "A pseudowire.")
    @Nullable
    String name;

    @Option(names = "--tunnel", paramLabel = "NAME", description = "A tunnel, with all that rides it.")
    @Nullable
    String tunnel;

    String describe() {
        return name != null ? "pseudowire " + name : tunnel != null ? "tunnel " + tunnel : "the node";
    }

    /** Calls an action of /alarms for the selection, with further leaves of input. */
    Entry call(AgentOptions agent, String action, Consumer<XmlWriter> input) throws IOException, DataException {
        if (name != null && tunnel != null) {
            throw new ParameterException(agent.spec.commandLine(), "give a pseudowire's name or --tunnel, not both");
        }
        Listing listing = name != null ? Listing.PSEUDOWIRES : Listing.TUNNELS;
        Optional<String> chosen = Optional.ofNullable(name != null ? name : tunnel);
        try (NetconfClient client = agent.connect()) {
            try {
                return new Entry(client.call(xml -> {
                    xml.start("action", Element.YANG)
                            .start("alarms", AlarmView.NAMESPACE)
                            .start(action);
                    chosen.ifPresent(key -> xml.leaf(listing.noun(), key));
                    input.accept(xml);
                    xml.end().end().end();
                }));
            } catch (DataException e) {
                if (chosen.isPresent() && e.errors().getFirst().tag() == ErrorTag.DATA_MISSING) {
                    throw Requests.missing(client, List.of(listing), chosen.get());
                }
                throw e;
            }
        }
    }

    static void warnIfUnstored(AgentOptions agent, Entry reply) {
        if (reply.at("stored").equals("false")) {
            agent.spec
                    .commandLine()
                    .getErr()
                    .println("vccvd: warning: the state directory cannot be written. This holds, but a restart"
                            + " would undo it until the agent has been able to store it.");
        }
    }
}
