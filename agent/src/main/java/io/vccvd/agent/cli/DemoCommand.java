package io.vccvd.agent.cli;

import io.vccvd.agent.demo.Demo;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
        name = "demo",
        description =
                "Starts two PEs on loopback, breaks a pseudowire between them, and shows what each end reports. It needs no privileges.")
final class DemoCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--exit", description = "Stop at the end, rather than stay up to be explored.")
    boolean exit;

    @Override
    public Integer call() throws IOException, DataException, InterruptedException {
        try (Demo demo = new Demo(Main.class.getName(), spec.commandLine().getOut())) {
            Runtime.getRuntime().addShutdownHook(new Thread(demo::close));
            demo.run();
            if (!exit) {
                demo.stayUp();
            }
        }
        return 0;
    }
}
