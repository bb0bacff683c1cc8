package io.vccvd.agent.cli;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.Terminal;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "ping",
        description =
                "Pings the far end of a pseudowire over its control channel, or a node of an LSP. It fails if no probe of some size succeeds, or if a reply tells of a fault.",
        sortOptions = false,
        footer =
                "%nExamples:%n  vccvd ping blue%n  vccvd ping blue --size 100 --max-size 1500 --step 200%n  vccvd ping blue --diagnose%n  vccvd ping blue --ttl 1%n  vccvd ping --lsp east --ttl 2")
final class PingCommand implements Callable<Integer> {
    private static final Map<String, String> DIAGNOSES = Map.of(
            "both-directions-work", "both directions work",
            "receive-direction-broken",
                    "the receive direction, from the peer to here, is broken: requests arrive, and are answered out of band",
            "transmit-direction-broken",
                    "the transmit direction, from here to the peer, is broken: not even a reply out of band came, so check that the peer can be reached over IP too",
            "misconnected",
                    "requests or their replies arrive at another pseudowire, or the peer knows this one by another name: compare the labels or session IDs, and the PW ID",
            "too-big",
                    "small probes get through and large ones do not: some link of the core has too small an MTU; a sweep with --max-size finds the limit",
            "undecided",
                    "it fails, and only an lsp-ping that the peer understands and obeys can show in which direction; compare 'vccvd show counters' at both ends");

    @Parameters(paramLabel = "NAME", description = "The pseudowire or, with --lsp, the LSP.")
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
            description = "The size of the probe, as an IP packet (default: the least possible).")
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

    @Option(
            names = "--fec",
            paramLabel = "FORM",
            description = "fec128, fec128-deprecated, fec129, l2vpn-endpoint or static-pw.")
    @Nullable
    String fec;

    @Option(
            names = "--diagnose",
            description = "Find out which direction is broken, or whether full-size frames are lost.")
    boolean diagnose;

    @Option(names = "--no-ip", description = "Send LSP ping without IP and UDP headers (RFC 6426).")
    boolean withoutIp;

    @Option(names = "--lsp", description = "NAME is an MPLS-TP LSP.")
    boolean lsp;

    @Option(
            names = "--ttl",
            paramLabel = "N",
            description = "Ping the node this many segments, or hops of an LSP, away.")
    @Nullable
    Integer ttl;

    @Option(
            names = "--encapsulation",
            paramLabel = "FORM",
            description = "For an LSP: non-ip (the default), ip-ach or ip.")
    @Nullable
    String encapsulation;

    @Mixin
    AgentOptions agent;

    /** The step of a diagnosis whose probes are being printed. */
    private String diagnosticStep = "";

    @Override
    public Integer call() throws IOException, DataException {
        if (lsp ? type != null || replyMode != null || fec != null || diagnose || withoutIp : encapsulation != null) {
            throw new ParameterException(
                    agent.spec.commandLine(),
                    lsp
                            ? "--type, --reply-mode, --fec, --diagnose and --no-ip are for a pseudowire"
                            : "--encapsulation needs --lsp");
        }
        Listing listing = lsp ? Listing.LSPS : Listing.PSEUDOWIRES;
        Element reply;
        try (NetconfClient client = agent.connect()) {
            client.onNotification(notification ->
                    notification.child("ping-progress").filter(_ -> !agent.json).ifPresent(this::printProbe));
            reply = Requests.action(client, listing, name, "ping", input());
        }
        if (agent.json) {
            Output.json(reply, listing, "ping", agent.out());
        } else {
            printSummary(reply);
        }
        // An agent of an earlier release gives no verdict.
        boolean passed = reply.textAt("passed")
                .map(Boolean::valueOf)
                .orElse(reply.child("loss").isEmpty()
                        || !reply.textAt("received").equals(Optional.of("0")));
        return passed ? 0 : Main.FAILED;
    }

    private Map<String, @Nullable Object> input() {
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("count", count);
        input.put("size", size);
        input.put("max-size", maxSize);
        input.put("size-step", step);
        input.put("interval", interval);
        input.put("timeout", timeout);
        input.put("traffic-class", trafficClass);
        input.put("type", type);
        input.put(
                "reply-mode",
                replyMode != null && replyMode.matches("[1-4]")
                        ? CanonicalForm.of(ReplyMode.values()[Integer.parseInt(replyMode) - 1])
                        : replyMode);
        input.put("fec", fec);
        input.put("diagnose", lsp ? null : diagnose);
        input.put("without-ip", lsp ? null : withoutIp);
        input.put("ttl", ttl);
        input.put("encapsulation", encapsulation);
        // The agent learns that this command has gone only when it writes to it.
        input.put("progress", true);
        return input;
    }

    private void printProbe(Element probe) {
        probe.textAt("step").filter(text -> !text.equals(diagnosticStep)).ifPresent(text -> {
            diagnosticStep = text;
            agent.terminal().line(text);
        });
        String code = probe.textAt("return-code").orElse("");
        String time = probe.textAt("round-trip-time")
                .map(micros -> "time=" + Terminal.millis(micros))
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
                                        + TraceText.ofReturnCode(Integer.parseInt(code));
                            case "cross-connected" -> "error " + time + ": the reply came on another pseudowire";
                            case "timeout" -> "timed out";
                            default -> probe.textAt("result").orElseThrow().replace('-', ' ');
                        });
    }

    private void printSummary(Element reply) {
        UnaryOperator<String> at = leaf -> reply.textAt(leaf).orElse("");
        PrintWriter out = agent.out();
        out.printf(
                "--- %s, %s ---%n",
                DataError.printable(name), reply.textAt("type").orElse("lsp-ping"));
        out.println(at.apply("sent") + " sent, "
                + reply.textAt("loss")
                        .map(loss -> at.apply("received") + " received, " + loss + "% loss")
                        .orElse("no reply asked for"));
        if (reply.child("avg-round-trip-time").isPresent()) {
            out.println(Stream.of("min", "avg", "max")
                    .map(which -> Terminal.millis(at.apply(which + "-round-trip-time"))
                            .replace(" ms", ""))
                    .collect(joining("/", "round-trip min/avg/max = ", " ms")));
        }
        reply.children("note").forEach(note -> agent.terminal().line(note.text()));
        reply.textAt("diagnosis").ifPresent(diagnosis -> out.println("Diagnosis: " + DIAGNOSES.get(diagnosis) + "."));
    }
}
