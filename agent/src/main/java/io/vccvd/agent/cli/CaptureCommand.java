package io.vccvd.agent.cli;

import io.vccvd.agent.netconf.NetconfClient;
import io.vccvd.agent.view.Entry;
import io.vccvd.agent.view.Listing;
import io.vccvd.agent.view.PcapFile;
import io.vccvd.agent.view.Terminal;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;

@Command(
        name = "capture",
        description =
                "Writes one pseudowire's OAM, in both directions, to a pcap file. Customers' frames are left out.",
        sortOptions = false,
        footer = "%nExamples:%n  vccvd capture blue -w blue.pcap%n  vccvd capture blue -c 20 -w - | tshark -r -")
final class CaptureCommand implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "The pseudowire.")
    String name;

    @Option(
            names = {"-w", "--write"},
            required = true,
            paramLabel = "FILE",
            description = "The file, or - for the standard output.")
    Path file;

    @Option(
            names = {"-c", "--count"},
            paramLabel = "N",
            description = "Stop after this many packets (default: 1000, at most 10000).")
    @Nullable
    Long count;

    @Option(
            names = "--duration",
            paramLabel = "SECONDS",
            description = "Stop after this long (default: 10, at most 3600).")
    @Nullable
    Long duration;

    @Mixin
    AgentOptions agent;

    private @Nullable PcapFile pcap;

    @Override
    public Integer call() throws IOException, DataException {
        if (isPiped()
                && Optional.ofNullable(System.console())
                        .filter(Console::isTerminal)
                        .isPresent()) {
            throw new ParameterException(agent.spec.commandLine(), "a capture is not text: pipe it, or name a file");
        }
        if (!isPiped()
                && (Files.isDirectory(file)
                        || !Files.isWritable(
                                Files.exists(file)
                                        ? file
                                        : file.toAbsolutePath().resolveSibling("")))) {
            throw new IOException("cannot write " + file);
        }
        Map<String, @Nullable Object> input = new LinkedHashMap<>();
        input.put("count", count);
        input.put("duration", duration);
        Element reply;
        try (NetconfClient client = agent.connect()) {
            client.onNotification(notification ->
                    notification.child("captured-packet").map(Entry::new).ifPresent(this::write));
            reply = Requests.action(client, Listing.PSEUDOWIRES, name, "capture", input);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        if (isPiped()) {
            open();
        } else {
            open().close();
            if (agent.json) {
                Output.json(reply, Listing.PSEUDOWIRES, "capture", agent.out());
            } else {
                agent.done(Terminal.count(Long.parseLong(new Entry(reply).at("packets")), "packet") + " written to "
                        + file);
            }
        }
        return 0;
    }

    private void write(Entry packet) {
        try {
            open().write(
                            Instant.parse(packet.at("time")),
                            HexFormat.of().parseHex(packet.at("frame")),
                            Integer.parseInt(packet.at("length")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** An existing file is left alone until the agent has accepted the request. */
    private PcapFile open() throws IOException {
        if (pcap == null) {
            pcap = new PcapFile(
                    isPiped()
                            ? new FileOutputStream(FileDescriptor.out)
                            : Output.privateFile(
                                    file, StandardOpenOption.CREATE, StandardOpenOption.TRUNCATE_EXISTING));
        }
        return pcap;
    }

    private boolean isPiped() {
        return file.toString().equals("-");
    }
}
