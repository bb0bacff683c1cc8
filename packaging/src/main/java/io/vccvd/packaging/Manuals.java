package io.vccvd.packaging;

import io.vccvd.agent.cli.Main;
import io.vccvd.agent.managed.state.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes the manual page and the bash completion, from the commands themselves, into a {@code share} directory. */
public final class Manuals {
    private Manuals() {}

    public static void main(String[] arguments) throws IOException {
        Path share = Path.of(arguments[0]);
        CommandLine commands = new CommandLine(Main.class);
        write(
                share.resolve("man/man1/vccvd.1"),
                ManualPage.of(commands.getCommandSpec(), Version.NUMBER) + Files.readString(Path.of(arguments[1])));
        write(share.resolve("bash-completion/completions/vccvd"), AutoComplete.bash("vccvd", commands));
    }

    private static void write(Path file, String content) throws IOException {
        Files.createDirectories(file.getParent());
        Files.writeString(file, content);
    }
}
