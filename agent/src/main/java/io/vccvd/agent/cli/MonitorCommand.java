package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.EventView;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringWriter;
import java.time.Instant;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "monitor",
        description = "Follows an agent's events, one a line, until it is interrupted.",
        footer = "%nExamples:%n  vccvd monitor%n  vccvd monitor --replay --json")
final class MonitorCommand implements Callable<Integer> {
    @Option(names = "--replay", description = "Start with the events that the agent has kept.")
    boolean replay;

    @Option(
            names = {"-c", "--count"},
            paramLabel = "N",
            description = "Stop after this many.")
    long count = Long.MAX_VALUE;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        try (NetconfClient client = agent.connect()) {
            client.call(xml -> {
                xml.start("create-subscription", Element.NOTIFICATIONS);
                (replay ? xml.leaf("startTime", Instant.EPOCH) : xml).end();
            });
            agent.spec.commandLine().getErr().println("Following events. Press Ctrl-C to stop.");
            for (long printed = 0; printed < count && !agent.out().checkError(); ) {
                Element notification = receive(client);
                Element event = notification.children().getLast();
                if (event.name().equals("subscription-failed")) {
                    throw new IOException("the agent has ended the subscription: "
                            + event.textAt("reason").orElse(""));
                }
                if (isNews(event)) {
                    print(notification.textAt("eventTime").orElseThrow(), event);
                    printed++;
                }
            }
        }
        return 0;
    }

    private static Element receive(NetconfClient client) throws IOException {
        try {
            return client.receive();
        } catch (EOFException e) {
            throw new IOException(
                    "the agent has stopped, or events came faster than they were read; 'vccvd show alarms' has what holds now",
                    e);
        }
    }

    /** Every other command is a session of the local socket, which has no source host. */
    private static boolean isNews(Element event) {
        return !event.name().equals("replayComplete")
                && !(event.name().startsWith("netconf-session-")
                        && event.child("source-host").isEmpty());
    }

    /** JSON has the form of RFC 8040 §6.4. */
    private void print(String time, Element event) throws IOException, DataException {
        if (agent.json) {
            SchemaNode type = Schema.get().root().notification(event.name());
            StringWriter body = new StringWriter();
            Output.json(EditReader.data(event, type, EditReader.Content.ANY), body, false);
            agent.out()
                    .printf(
                            "{\"ietf-restconf:notification\":{\"eventTime\":\"%s\",\"%s:%s\":%s}}%n",
                            time,
                            type.module().name(),
                            type.name(),
                            body.toString().strip());
        } else {
            EventView.print(time, event, agent.terminal());
        }
    }
}
