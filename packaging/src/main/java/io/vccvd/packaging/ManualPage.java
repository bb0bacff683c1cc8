package io.vccvd.packaging;

import java.util.Locale;
import picocli.CommandLine.Help;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** A command and all its subcommands, in man(7). Picocli's own generator writes AsciiDoc, which would need Ruby. */
final class ManualPage {
    private final StringBuilder page = new StringBuilder();

    private ManualPage() {}

    static String of(CommandSpec root, String version) {
        ManualPage manual = new ManualPage();
        manual.request(".TH %s 1 \"\" \"%s %s\"".formatted(root.name().toUpperCase(Locale.ROOT), root.name(), version));
        manual.request(".nh\n.ad l\n.SH NAME");
        manual.text(root.name() + " - " + prose(root.usageMessage().description()));
        manual.request(".SH SYNOPSIS");
        manual.synopsis(root);
        manual.request(".SH OPTIONS");
        root.args().forEach(manual::argument);
        manual.request(".SH COMMANDS");
        root.subcommands().values().forEach(child -> manual.command(child.getCommandSpec()));
        manual.request(".SH NOTES");
        manual.text(prose(root.usageMessage().footer()));
        return manual.page.toString();
    }

    private void command(CommandSpec command) {
        request(".SS " + escape(command.qualifiedName()));
        synopsis(command);
        request(".PP");
        text(prose(command.usageMessage().description()));
        command.args().stream()
                .filter(argument ->
                        !(argument instanceof OptionSpec option && (option.usageHelp() || option.versionHelp())))
                .forEach(this::argument);
        String footer = prose(command.usageMessage().footer());
        if (!footer.isEmpty()
                && !footer.equals(prose(command.root().usageMessage().footer()))) {
            request(".PP\n.nf");
            text(footer);
            request(".fi");
        }
    }

    private void synopsis(CommandSpec command) {
        String synopsis = new Help(command, Help.defaultColorScheme(Help.Ansi.OFF)).synopsis(0);
        request("\\fB" + escape(synopsis.strip().replaceAll("\\s+", " ")) + "\\fR");
    }

    private void argument(ArgSpec argument) {

        String label = "\\fI" + escape(argument.paramLabel()) + "\\fR";
        request(".TP");
        request(
                argument instanceof OptionSpec option
                        ? "\\fB" + escape(String.join(", ", option.names())) + "\\fR"
                                + (option.arity().max() > 0 ? " " + label : "")
                        : label);
        text(String.join(" ", argument.description()));
    }

    private static String prose(String[] paragraphs) {
        return String.join("\n", paragraphs)
                .replace("%n", "\n")
                .replace("%%", "%")
                .strip();
    }

    private void request(String line) {
        page.append(line).append('\n');
    }

    /** The zero-width character keeps a line that starts with a dot or a quote from being a request. */
    private void text(String text) {
        text.lines().forEach(line -> request("\\&" + escape(line)));
    }

    private static String escape(String text) {
        StringBuilder escaped = new StringBuilder();
        text.codePoints()
                .forEach(c -> escaped.append(
                        switch (c) {
                            case '\\' -> "\\e";
                            case '-' -> "\\-";
                            default -> c < 0x80 ? Character.toString(c) : "\\[u%04X]".formatted(c);
                        }));
        return escaped.toString();
    }
}
