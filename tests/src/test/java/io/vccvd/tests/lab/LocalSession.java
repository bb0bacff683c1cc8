package io.vccvd.tests.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.Optional;
import java.util.stream.Stream;

/** NETCONF 1.0 on an agent's own socket, for tests that SSH and a Python client would slow down. */
public final class LocalSession {
    private static final String END = "]]>]]>";

    private final SocketChannel socket;
    private final BufferedReader replies;

    public LocalSession(Pe pe) {
        this(pe.host.lab(), pe.daemon(), pe.stateDirectory);
    }

    public LocalSession(Lab lab, Daemon agent, Path stateDirectory) {
        agent.awaitOutput("vccvd ready");
        // A socket's address is shorter than a path may be.
        Path link = lab.temporaryDirectory().resolve("socket");
        socket = Lab.io(() -> SocketChannel.open(
                UnixDomainSocketAddress.of(Files.createSymbolicLink(link, stateDirectory.resolve("vccvd.sock")))));
        lab.own(socket);
        replies = new BufferedReader(Channels.newReader(socket, UTF_8));
        send(Stream.of(RawSession.HELLO_1_0));
        assertThat(receive().orElseThrow().root().getTagName()).isEqualTo("hello");
    }

    public static String editConfig(String target, String xml) {
        return "<edit-config><target><" + target + "/></target><config>" + xml + "</config></edit-config>";
    }

    public Xml edit(String xml) {
        return rpc(editConfig("running", xml));
    }

    public Xml get(String subtree) {
        return rpc("<get><filter>" + subtree + "</filter></get>").assertOk();
    }

    public Xml config() {
        return rpc("<get-config><source><running/></source></get-config>").assertOk();
    }

    public Xml rpc(String operation) {
        return attempt(Stream.of(RawSession.rpc("1", operation))).orElseThrow(() -> new AssertionError("no reply"));
    }

    /** Sends a message piece by piece, and returns the reply unless the session ends without one. */
    public Optional<Xml> attempt(Stream<String> pieces) {
        send(Stream.concat(pieces, Stream.of(END)));
        return receive();
    }

    private void send(Stream<String> pieces) {
        try {
            for (Iterator<String> rest = pieces.iterator(); rest.hasNext(); ) {
                socket.write(ByteBuffer.wrap(rest.next().getBytes(UTF_8)));
            }
        } catch (IOException _) {
            // The agent may have answered before it hung up.
        }
    }

    private Optional<Xml> receive() {
        StringBuilder message = new StringBuilder();
        try {
            for (int next = replies.read(); next >= 0; next = replies.read()) {
                int end = message.append((char) next).length() - END.length();
                if (message.indexOf(END, end) >= 0) {
                    return Optional.of(new Xml(message.substring(0, end)));
                }
            }
        } catch (IOException _) {
            // A connection that is reset has ended too.
        }
        return Optional.empty();
    }
}
