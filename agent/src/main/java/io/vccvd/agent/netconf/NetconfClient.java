package io.vccvd.agent.netconf;

import io.vccvd.agent.store.SpareSocket;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.codec.XmlParser;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.ErrorTag;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketException;
import java.nio.channels.Channels;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The client's side of a session, for the command line and the demonstration. It does not load the schema. */
public final class NetconfClient implements AutoCloseable {
    private static final Duration HELLO_PATIENCE = Duration.ofSeconds(30);

    private final FramedInput input;
    private final FramedOutput output;
    private final Closeable transport;
    private Consumer<Element> notifications = _ -> {};
    private long lastMessageId;
    private boolean awaitingReply;

    public NetconfClient(InputStream in, OutputStream out, Closeable transport) throws IOException {
        this.transport = transport;
        input = new FramedInput(in, Integer.MAX_VALUE - 16);
        output = new FramedOutput(out);
        output.write(xml -> Hello.write(xml, List.of(Hello.BASE_1_1), OptionalLong.empty()));
        receive();
        input.useChunks();
        output.useChunks();
    }

    /** Connects to the agent that has a state directory. */
    public static NetconfClient local(Path stateDirectory) throws IOException {
        SocketChannel socket;
        try {
            socket = connect(stateDirectory);
        } catch (SocketException e) {
            boolean denied = Files.exists(stateDirectory) && !Files.isExecutable(stateDirectory);
            throw new IOException(
                    denied
                            ? "only the agent's own user, or root, can use " + stateDirectory
                            : "no agent is running with the state directory " + stateDirectory,
                    e);
        }
        // The kernel accepts a connection even for an agent that is stopped.
        CompletableFuture<Boolean> greeted =
                new CompletableFuture<Boolean>().completeOnTimeout(false, HELLO_PATIENCE.toSeconds(), TimeUnit.SECONDS);
        Thread caller = Thread.currentThread();
        var _ = greeted.thenAccept(inTime -> {
            if (!inTime) {
                caller.interrupt();
            }
        });
        try {
            return new NetconfClient(Channels.newInputStream(socket), Channels.newOutputStream(socket), socket);
        } catch (ClosedByInterruptException e) {
            throw new IOException("the agent with the state directory " + stateDirectory + " does not answer", e);
        } finally {
            greeted.complete(true);
        }
    }

    private static SocketChannel connect(Path stateDirectory) throws IOException {
        try {
            return SocketPath.use(stateDirectory.resolve(StateDirectory.SOCKET), SocketChannel::open);
        } catch (SocketException e) {
            return SocketPath.use(SpareSocket.find(stateDirectory).orElseThrow(() -> e), SocketChannel::open);
        }
    }

    /** Sets who gets the notifications that arrive while a reply is awaited. */
    public void onNotification(Consumer<Element> listener) {
        notifications = listener;
    }

    /** Sends one operation, and returns the rpc-reply. Its rpc-errors are thrown. */
    public Element call(Consumer<XmlWriter> operation) throws IOException, DataException {
        output.write(xml -> {
            operation.accept(
                    xml.start("rpc", Element.NETCONF).attribute("message-id", String.valueOf(++lastMessageId)));
            xml.end();
        });
        awaitingReply = true;
        Element reply = receive();
        for (; reply.name().equals("notification"); reply = receive()) {
            notifications.accept(reply);
        }
        awaitingReply = false;
        List<DataError> errors =
                reply.children("rpc-error").map(NetconfClient::toError).toList();
        if (!errors.isEmpty()) {
            throw new DataException(errors);
        }
        return reply;
    }

    /** Calls get with a subtree filter, and returns the data element. */
    public Element get(Consumer<XmlWriter> filter) throws IOException, DataException {
        return call(xml -> {
                    filter.accept(xml.start("get").start("filter"));
                    xml.end()
                            .start("with-defaults", "urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults")
                            .text("report-all")
                            .end()
                            .end();
                })
                .child("data")
                .orElseThrow();
    }

    /** Waits for the next message. */
    public Element receive() throws IOException {
        byte[] message = input.read().orElseThrow(() -> new EOFException("the agent closed the session"));
        try {
            return XmlParser.parse(new ByteArrayInputStream(message), Integer.MAX_VALUE);
        } catch (DataException e) {
            throw new IOException("the agent's answer is " + e.getMessage(), e);
        }
    }

    private static DataError toError(Element error) {
        ErrorTag tag = ErrorTag.valueOf(
                error.textAt("error-tag").orElseThrow().toUpperCase(Locale.ROOT).replace('-', '_'));
        return DataError.of(
                tag, DataError.printable(error.textAt("error-message").orElse("refused")));
    }

    @Override
    public void close() throws IOException {
        try (transport) {
            // It would wait behind a request that was given up.
            if (!awaitingReply) {
                call(xml -> xml.start("close-session").end());
            }
        } catch (DataException | EOFException _) {
            // The session is over either way.
        }
    }
}
