package io.vccvd.agent.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vccvd.agent.managed.state.Version;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;

/** The {@code vccvd} command. */
@Command(
        name = "vccvd",
        description = "Terminates pseudowires, and verifies them with VCCV.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.VersionLine.class,
        usageHelpWidth = 100,
        subcommands = {
            DemoCommand.class,
            InitCommand.class,
            CheckCommand.class,
            RunCommand.class,
            ShowCommand.class,
            PingCommand.class,
            VerifyCommand.class,
            MeasureCommand.class,
            SwitchoverCommand.class,
            TraceCommand.class,
            MonitorCommand.class,
            CaptureCommand.class,
            LoadCommand.class,
            ConfirmCommand.class,
            ShelveCommand.class,
            UnshelveCommand.class,
            RollbackCommand.class,
            DeleteCommand.class,
            RenameCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            SupportCommand.class,
            ClearCommand.class
        },
        footer = "%nExit status: 0 success, 1 the operation failed, 2 wrong usage or an invalid configuration.")
public final class Main {
    static final int FAILED = 1;
    static final int INVALID = 2;

    private Main() {}

    public static void main(String[] arguments) {
        Heap heap = new Heap("for this command");
        try {
            System.exit(run(arguments));
        } catch (RuntimeException | Error e) {
            heap.exitIfExhausted(e);
            throw e;
        }
    }

    private static int run(String[] arguments) {
        if (arguments.length == 0 || !arguments[0].equals("run")) {
            // Only the agent logs. Starting Log4j for the libraries' sake would double a command's time.
            System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
            System.setProperty("slf4j.internal.verbosity", "ERROR");
            System.setProperty("log4j.provider", "org.apache.logging.log4j.simple.internal.SimpleProvider");
        }
        CommandLine commandLine = new CommandLine(new Main())
                .setExpandAtFiles(false)
                // The service's own options come before the operator's.
                .setOverwrittenOptionsAllowed(true)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOut(new PrintWriter(System.out, true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .setParameterExceptionHandler(Main::misused)
                .setExecutionExceptionHandler(Main::failed);
        int status = commandLine.execute(arguments);
        if (commandLine.getOut().checkError() && status == 0) {
            commandLine.getErr().println("vccvd: the output could not all be written");
            status = FAILED;
        }
        return status;
    }

    private static int misused(ParameterException fault, String[] arguments) {
        PrintWriter err = fault.getCommandLine().getErr();
        err.println("vccvd: " + DataError.printable(String.valueOf(fault.getMessage())));
        CommandLine.UnmatchedArgumentException.printSuggestions(fault, err);
        err.println("See '" + fault.getCommandLine().getCommandSpec().qualifiedName() + " --help'.");
        return INVALID;
    }

    private static int failed(Exception fault, CommandLine commandLine, ParseResult parsed) throws Exception {
        PrintWriter err = commandLine.getErr();
        switch (fault) {
            case InvalidFileException invalid -> invalid.lines().forEach(err::println);
            case DataException refused -> refused.errors().forEach(error -> err.println("vccvd: " + error.message()));
            case IOException io -> err.println("vccvd: " + DataError.printable(describe(io)));
            default -> throw fault;
        }
        boolean badValue = fault instanceof DataException refused
                && refused.errors().getFirst().tag() == ErrorTag.INVALID_VALUE;
        return fault instanceof InvalidFileException || badValue ? INVALID : FAILED;
    }

    /** Java's commonest file errors have nothing but the path for a message. */
    static String describe(IOException fault) {
        return fault.getMessage()
                + switch (fault) {
                    case NoSuchFileException _ -> ": no such file or directory";
                    case AccessDeniedException _ -> ": permission denied";
                    case FileAlreadyExistsException _ -> ": a file is in the way";
                    default -> "";
                };
    }

    static final class VersionLine implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"vccvd " + Version.NUMBER};
        }
    }
}
