package io.vccvd.tests.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import java.io.EOFException;

/** NETCONF 1.0 through a process's pipes. ncclient cannot time an edit, since it sends only every 100 ms. */
final class TimedSession {
    private static final String END = "]]>]]>";

    private final Process process;
    private final byte[] buffer = new byte[1 << 16];

    TimedSession(Lab lab, ProcessBuilder transport) {
        process = Lab.io(transport::start);
        lab.own(this::close);
        assertThat(exchange(RawSession.HELLO_1_0)).contains("session-id");
    }

    /** Over OpenSSH. */
    static TimedSession of(Pe pe) {
        return new TimedSession(
                pe.host.lab(),
                pe.host.builder(
                        "ssh",
                        RawSession.sshOptions(pe, RawSession.authorise(pe, "ed25519")),
                        "admin@127.0.0.1",
                        "-s",
                        "netconf"));
    }

    /** Returns the seconds from the request's first byte to the reply's last. */
    double edit(String xml) {
        return time("<edit-config><target><running/></target><config>" + xml + "</config></edit-config>", "<ok/>");
    }

    double time(String operation, String expected) {
        String request = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>" + RawSession.rpc("1", operation) + END;
        long start = System.nanoTime();
        String reply = exchange(request);
        double seconds = (System.nanoTime() - start) / 1e9;
        assertThat(reply).contains(expected);
        return seconds;
    }

    void close() {
        process.destroyForcibly().onExit().join();
    }

    private String exchange(String message) {
        return Lab.io(() -> {
            process.getOutputStream().write(message.getBytes(UTF_8));
            process.getOutputStream().flush();
            StringBuilder reply = new StringBuilder();
            while (reply.indexOf(END, reply.length() - 2 * END.length()) < 0) {
                int size = process.getInputStream().read(buffer);
                if (size < 0) {
                    throw new EOFException("the session ended after: " + reply);
                }
                reply.append(new String(buffer, 0, size, ISO_8859_1));
            }
            return reply.toString();
        });
    }
}
