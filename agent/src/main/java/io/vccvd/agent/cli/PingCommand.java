package io.vccvd.agent.cli;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.managed.Names;
import io.vccvd.agent.managed.Pseudowires;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.yang.codec.EditReader;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.JsonWriter;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "ping",
        description = "Pings the far end of a pseudowire over its control channel. It fails if no probe succeeds.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd ping blue%n  vccvd ping blue --size 100 --max-size 1500 --step 200%n  vccvd ping blue --diagnose")
final class PingCommand implements Callable<Integer> {
    private static final Map<String, String> RETURN_CODES = Map.of(
            "1", "the peer found the request malformed",
            "2", "the peer did not understand a TLV",
            "4", "the peer has no mapping for the FEC",
            "10", "FEC mismatch: the peer has this FEC on another label",
            "11", "the peer has no entry for the label");

    private static final Map<String, String> DIAGNOSES = Map.of(
            "both-directions-work", "both directions work",
            "receive-direction-broken",
                    "the receive direction, from the peer to here, is broken: requests arrive, and are answered out of band",
            "transmit-direction-broken",
                    "the transmit direction, from here to the peer, is broken: not even a reply out of band came, so check that the peer can be reached over IP too",
            "misconnected",
                    "requests arrive, but the peer does not know them for this pseudowire's: compare the labels and the PW ID");

    @Parameters(paramLabel = "NAME", description = "The pseudowire.")
    String name;

    @Option(
            names = {"-c", "--count"},
            paramLabel = "N",
            description = "Probes of each size (default: 5, or 1 in a sweep).")
    @Nullable
    Long count;

    @Option(
            names = {"-s", "--size"},
            paramLabel = "BYTES",
            description = "The size of the IP packet (default: the least possible).")
    @Nullable
    Integer size;

    @Option(names = "--max-size", paramLabel = "BYTES", description = "Sweep from --size up to this.")
    @Nullable
    Integer maxSize;

    @Option(names = "--step", paramLabel = "BYTES", description = "The step of a sweep (default: 100).")
    @Nullable
    Integer step;

    @Option(
            names = {"-i", "--interval"},
            paramLabel = "MS",
            description = "Milliseconds between probes (default: 200).")
    @Nullable
    Long interval;

    @Option(
            names = {"-W", "--timeout"},
            paramLabel = "MS",
            description = "Milliseconds to wait for a reply (default: 2000).")
    @Nullable
    Long timeout;

    @Option(
            names = {"--traffic-class", "--tc"},
            paramLabel = "0-7",
            description = "The traffic class (default: 0).")
    @Nullable
    Integer trafficClass;

    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = "lsp-ping or icmp-ping (default: lsp-ping where it was selected).")
    @Nullable
    String type;

    @Option(
            names = "--reply-mode",
            paramLabel = "MODE",
            description = "no-reply, udp, udp-router-alert or control-channel (the default); or 1 to 4.")
    @Nullable
    String replyMode;

    @Option(names = "--fec", paramLabel = "FORM", description = "fec128, fec128-deprecated, fec129 or l2vpn-endpoint.")
    @Nullable
    String fec;

    @Option(names = "--diagnose", description = "If nothing is answered, find out which direction is broken.")
    boolean diagnose;

    @Mixin
    AgentOptions agent;

    private boolean diagnosing;

    @Override
    public Integer call() throws IOException, DataException {
        Element reply;
        try (NetconfClient client = agent.connect()) {
            client.onNotification(
                    notification -> notification.child("ping-progress").ifPresent(this::printProbe));
            reply = client.call(xml -> agent.action(xml, name, "ping", this::writeInput));
        }
        if (agent.json) {
            SchemaNode output = Schema.get()
                    .node(Pseudowires.LIST)
                    .operation("ping")
                    .orElseThrow()
                    .child("output");
            JsonWriter.write(EditReader.data(reply, output, EditReader.Content.ANY), agent.out(), true);
        } else {
            printSummary(reply);
        }
        return reply.textAt("loss").equals(Optional.of("100"))
                        && reply.textAt("received").equals(Optional.of("0"))
                ? Main.FAILED
                : 0;
    }

    private void writeInput(XmlWriter xml) {
        BiConsumer<String, @Nullable Object> leaf =
                (leafName, value) -> Optional.ofNullable(value).ifPresent(given -> xml.leaf(leafName, given));
        leaf.accept("count", count);
        leaf.accept("size", size);
        leaf.accept("max-size", maxSize);
        leaf.accept("size-step", step);
        leaf.accept("interval", interval);
        leaf.accept("timeout", timeout);
        leaf.accept("traffic-class", trafficClass);
        leaf.accept("type", type);
        leaf.accept(
                "reply-mode",
                replyMode != null && replyMode.matches("[1-4]")
                        ? Names.of(ReplyMode.values()[Integer.parseInt(replyMode) - 1])
                        : replyMode);
        leaf.accept("fec", fec);
        xml.leaf("diagnose", diagnose).leaf("progress", !agent.json);
    }

    private void printProbe(Element probe) {
        if (!diagnosing && probe.textAt("diagnostic").equals(Optional.of("true"))) {
            diagnosing = true;
            agent.out().println("No reply in band. Asking for one out of band:");
        }
        String code = probe.textAt("return-code").orElse("");
        String time = probe.textAt("round-trip-time")
                .map(micros -> "time=" + Output.millis(micros))
                .orElse("");
        agent.out()
                .printf(
                        "seq=%s size=%s %s%n",
                        probe.textAt("sequence").orElseThrow(),
                        probe.textAt("size").orElseThrow(),
                        switch (probe.textAt("result").orElseThrow()) {
                            case "success" -> "reply " + time;
                            case "error" ->
                                "error " + time + ", return code " + code + ": "
                                        + RETURN_CODES.getOrDefault(code, "see RFC 8029 section 3.1");
                            case "timeout" -> "timed out";
                            default -> "sent";
                        });
    }

    private void printSummary(Element reply) {
        UnaryOperator<String> at = leaf -> reply.textAt(leaf).orElse("");
        PrintWriter out = agent.out();
        out.printf("--- %s, %s ---%n", DataError.printable(name), at.apply("type"));
        out.println(at.apply("sent") + " sent, "
                + reply.textAt("loss")
                        .map(loss -> at.apply("received") + " received, " + loss + "% loss")
                        .orElse("no reply asked for"));
        if (reply.child("avg-round-trip-time").isPresent()) {
            out.println(Stream.of("min", "avg", "max")
                    .map(which ->
                            Output.millis(at.apply(which + "-round-trip-time")).replace(" ms", ""))
                    .collect(joining("/", "round-trip min/avg/max = ", " ms")));
        }
        reply.textAt("diagnosis").ifPresent(diagnosis -> out.println("Diagnosis: " + DIAGNOSES.get(diagnosis) + "."));
    }
}
