package io.vccvd.agent.cli;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.support.Bundle;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "support",
        description =
                "Writes one archive for a ticket, with no secret in it. It takes what it can if the agent has stopped or hangs.",
        footer = "%nExample:%n  vccvd support ticket-4711.tar.gz")
final class SupportCommand implements Callable<Integer> {
    /** How many of the last commits are shown leaf by leaf. */
    private static final int DETAILED_COMMITS = 20;

    @Parameters(paramLabel = "FILE", description = "The .tar.gz file to write.")
    Path file;

    @Option(names = "--force", description = "Replace FILE if it exists.")
    boolean force;

    @Option(
            names = "--timeout",
            paramLabel = "SECONDS",
            defaultValue = "20",
            description = "How long to wait for each part (default: ${DEFAULT-VALUE}).")
    int timeout;

    @Mixin
    AgentOptions agent;

    @Override
    public Integer call() throws IOException {
        if (timeout < 1) {
            throw new ParameterException(agent.spec.commandLine(), "--timeout is at least 1 second");
        }
        // What is shown goes to files, even if this command prints to a terminal.
        System.setProperty("picocli.ansi", "false");
        List<Bundle.Missing> missing =
                Bundle.write(agent.stateDirectory, new Questions(), Duration.ofSeconds(timeout), file, force);
        if (agent.json) {
            printJson(missing);
        } else {
            agent.terminal().line("Wrote " + file + ". It holds no secret, but does hold names and addresses.");
            missing.forEach(lack -> agent.terminal().line("Missing: " + lack.part() + ": " + lack.cause()));
        }
        return 0;
    }

    private void printJson(List<Bundle.Missing> missing) throws IOException {
        try (JsonGenerator json = new JsonFactory()
                .createGenerator(agent.out())
                .disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET)
                .useDefaultPrettyPrinter()) {
            json.writeStartObject();
            json.writeArrayFieldStart("missing");
            for (Bundle.Missing lack : missing) {
                json.writeStartObject();
                json.writeStringField("part", lack.part());
                json.writeStringField("cause", lack.cause());
                json.writeEndObject();
            }
            json.writeEndArray();
            json.writeEndObject();
            json.writeRaw('\n');
        }
    }

    private final class Questions implements Bundle.Questions {
        @Override
        public Container configuration() throws IOException, DataException {
            try (NetconfClient client = agent.connect()) {
                return Requests.read(client, "running");
            }
        }

        @Override
        public Container state() throws IOException, DataException {
            try (NetconfClient client = agent.connect()) {
                return Output.tree(
                        client.call(xml -> xml.start("get").end()).child("data").orElseThrow());
            }
        }

        @Override
        public Map<String, Callable<String>> shown() {
            Map<String, Callable<String>> shown = new LinkedHashMap<>();
            ShowCommand.Subjects.all()
                    .filter(subject -> !subject.equals("config"))
                    .forEach(subject -> shown.put("show/" + subject + ".txt", () -> show(subject)));
            shown.computeIfPresent("show/commits.txt", (_, _) -> this::commits);
            return shown;
        }

        /** A line of the list begins with its commit's ID. */
        private String commits() throws Exception {
            String list = show("commits");
            StringBuilder text = new StringBuilder(list);
            for (long id : list.lines()
                    .map(line -> line.strip().split(" ", 2)[0])
                    .filter(word -> word.matches("[0-9]{1,18}"))
                    .map(Long::valueOf)
                    .sorted(Comparator.reverseOrder())
                    .limit(DETAILED_COMMITS)
                    .toList()) {
                text.append("\n$ vccvd show commits ").append(id).append('\n');
                try {
                    text.append(show("commits", String.valueOf(id)));
                } catch (IOException | DataException e) {
                    text.append(e.getMessage()).append('\n');
                }
            }
            return text.toString();
        }

        private String show(String... what) throws Exception {
            List<String> arguments = new ArrayList<>(List.of(what));
            arguments.add("--state-dir=" + agent.stateDirectory);
            StringWriter text = new StringWriter();
            ShowCommand show = new ShowCommand();
            new CommandLine(show)
                    .setExpandAtFiles(false)
                    .setOut(new PrintWriter(text))
                    .parseArgs(arguments.toArray(String[]::new));
            show.call();
            return text.toString();
        }

        @Override
        public String xml(Container tree) throws IOException {
            StringWriter text = new StringWriter();
            Output.config(tree, false, new PrintWriter(text));
            return text.toString();
        }
    }
}
