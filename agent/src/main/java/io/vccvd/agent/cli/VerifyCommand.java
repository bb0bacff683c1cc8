package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.VerifyView;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "verify",
        description =
                "Tests a service for its hand-over: both directions, the far end, a full-size frame, BFD and both circuits. It takes at most 30 s, disturbs nothing, and exits with 1 if any check fails.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd verify blue%n  vccvd verify blue --strict --json")
final class VerifyCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "The pseudowire.")
    String name;

    @Option(
            names = {"-W", "--timeout"},
            paramLabel = "MS",
            description = "Milliseconds to wait for each reply, 100 to 5000 (default: 2000).")
    @Nullable
    Long timeout;

    @Option(names = "--strict", description = "Exit with 1 also if a check cannot be tested.")
    boolean strict;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException, DataException {
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("timeout", timeout);
        Element reply;
        try (NetconfClient client = agent.connect()) {
            reply = Requests.action(client, Listing.PSEUDOWIRES, name, "verify", input);
        }
        if (agent.json) {
            Output.json(reply, Listing.PSEUDOWIRES, "verify", agent.out());
        } else {
            VerifyView.print(name, reply, agent.terminal());
        }
        String verdict = reply.textAt("verdict").orElseThrow();
        return verdict.equals("passed") || (verdict.equals("incomplete") && !strict) ? 0 : Main.FAILED;
    }
}
