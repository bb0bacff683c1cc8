package io.vccvd.agent.cli;

import io.vccvd.agent.demo.MplsTpScenario;
import io.vccvd.agent.demo.ProtectionScenario;
import io.vccvd.agent.demo.PseudowireScenario;
import io.vccvd.agent.demo.Scenario;
import io.vccvd.agent.demo.Stage;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description =
                "Starts agents on loopback, breaks the path between them, and shows what they report. It needs no privileges.",
        footer = "%nExamples:%n  vccvd demo%n  vccvd demo --scenario mpls-tp --exit")
final class DemoCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--exit", description = "Stop at the end, rather than stay up to be explored.")
    boolean exit;

    @Option(
            names = "--scenario",
            paramLabel = "NAME",
            defaultValue = "pseudowire",
            description =
                    "pseudowire (the default): two PEs and BFD. mpls-tp: five nodes and route verification. protection: a redundancy group, and its switchovers.")
    String scenario;

    @Override
    public Integer call() throws IOException, DataException, InterruptedException {
        if (!Set.of("pseudowire", "mpls-tp", "protection").contains(scenario)) {
            throw new ParameterException(spec.commandLine(), "the scenarios are pseudowire, mpls-tp and protection");
        }
        try (Stage stage = new Stage(Main.class.getName(), spec.commandLine().getOut())) {
            Runtime.getRuntime().addShutdownHook(new Thread(stage::close));
            Scenario demo = switch (scenario) {
                case "mpls-tp" -> new MplsTpScenario(stage);
                case "protection" -> new ProtectionScenario(stage);
                default -> new PseudowireScenario(stage);
            };
            demo.run();
            if (!exit) {
                demo.stayUp();
            }
        }
        return 0;
    }
}
