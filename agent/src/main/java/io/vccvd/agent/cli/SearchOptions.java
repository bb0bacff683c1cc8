package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.PseudowireSearch;
import io.vccvd.agent.view.PseudowireView;
import io.vccvd.agent.view.View;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;

/** The flags by which {@code show pseudowires} finds a service, and the search that they ask for. */
final class SearchOptions {
    private static final long HIGHEST_VLAN = 4094;
    private static final long HIGHEST_PW_ID = 0xFFFF_FFFFL;

    /** With more matches than this, it is quicker to ask for every pseudowire than to name them in a filter. */
    private static final int MOST_NAMED = 500;

    @Option(
            names = "--port",
            paramLabel = "INTERFACE",
            description = "Only pseudowires whose circuit is on this interface.")
    @Nullable
    String port;

    @Option(
            names = "--vlan",
            paramLabel = "ID",
            description = "Only pseudowires whose circuit has this VLAN ID, in either tag.")
    @Nullable
    Long vlan;

    @Option(
            names = "--outer-vlan",
            paramLabel = "ID",
            description = "Only pseudowires whose circuit has this 802.1ad tag. --vlan then means the inner tag.")
    @Nullable
    Long outerVlan;

    @Option(
            names = "--description",
            paramLabel = "TEXT",
            description = "Only pseudowires with this text in their description, in either case.")
    @Nullable
    String description;

    @Option(names = "--pw-id", paramLabel = "ID", description = "Only pseudowires with this PW ID.")
    @Nullable
    Long pwId;

    @Option(names = "--down", description = "Only pseudowires that are not up.")
    boolean down;

    private PseudowireSearch search() {
        return new PseudowireSearch(
                Optional.ofNullable(port),
                Optional.ofNullable(vlan),
                Optional.ofNullable(outerVlan),
                Optional.ofNullable(description),
                Optional.ofNullable(pwId),
                down);
    }

    boolean isGiven() {
        return search().hasConditions();
    }

    /** Refuses flags that the subject does not take, and values that no pseudowire could have. */
    void check(String subject, CommandLine command) {
        if (isGiven() && !subject.equals("pseudowires")) {
            throw new ParameterException(
                    command,
                    outerVlan != null
                            ? "--outer-vlan is only for show pseudowires"
                            : "--port, --vlan, --description, --pw-id and --down are only for show pseudowires");
        } else if (outerVlan != null && (outerVlan < 1 || outerVlan > HIGHEST_VLAN)) {
            throw new ParameterException(command, "--outer-vlan is from 1 to " + HIGHEST_VLAN + ", not " + outerVlan);
        } else if (vlan != null && (vlan < 1 || vlan > HIGHEST_VLAN)) {
            throw new ParameterException(command, "--vlan is from 1 to " + HIGHEST_VLAN + ", not " + vlan);
        } else if (pwId != null && (pwId < 1 || pwId > HIGHEST_PW_ID)) {
            throw new ParameterException(command, "--pw-id is from 1 to " + HIGHEST_PW_ID + ", not " + pwId);
        } else if ("".equals(port) || "".equals(description)) {
            throw new ParameterException(command, ("".equals(port) ? "--port" : "--description") + " is empty");
        } else if (description != null && description.contains("\uFFFD")) {
            // The JVM puts this character for each byte of an argument that the locale's encoding lacks.
            throw new ParameterException(
                    command, "--description has characters that this locale cannot read; set LC_ALL=C.UTF-8");
        }
    }

    /** Prints the pseudowires that match, as {@code show pseudowires} prints all. */
    void show(NetconfClient client, Optional<String> name, AgentOptions agent) throws IOException, DataException {
        PseudowireSearch search = search();
        View view = new PseudowireView();
        Element data = name.isPresent()
                ? client.get(xml -> view.select(xml, name, agent.json))
                : fetchLikely(client, view, agent.json);
        if (name.isPresent() && Listing.PSEUDOWIRES.entries(data).findAny().isEmpty()) {
            throw Requests.missing(client, view.listings(), name.get());
        }
        Element found = search.narrow(data);
        if (agent.json) {
            Output.config(Output.tree(found), true, agent.out());
        } else if (found.children().isEmpty()) {
            agent.terminal().line(search.noMatch(name));
        } else {
            view.print(found, name.isPresent(), agent.terminal());
        }
    }

    /**
     * Fetches at least those that match. It first reads only the leaves that are searched, and from the configuration if it
     * can, since the agent takes far longer to gather the state of thousands of pseudowires.
     */
    private Element fetchLikely(NetconfClient client, View view, boolean whole) throws IOException, DataException {
        PseudowireSearch search = search();
        Element matches = search.narrow(down ? client.get(search::select) : readConfiguration(client, search));
        List<String> names =
                Listing.PSEUDOWIRES.entries(matches).map(one -> one.at("name")).toList();
        if (names.isEmpty()) {
            return matches;
        }
        return client.get(xml -> {
            if (names.size() > MOST_NAMED) {
                view.select(xml, Optional.empty(), whole);
            } else {
                names.forEach(one -> PseudowireView.selectRow(xml, one, whole));
            }
        });
    }

    private static Element readConfiguration(NetconfClient client, PseudowireSearch search)
            throws IOException, DataException {
        return client.call(xml -> {
                    xml.start("get-config").start("source").leaf("running", "").end();
                    search.select(xml.start("filter"));
                    xml.end().end();
                })
                .child("data")
                .orElseThrow();
    }
}
