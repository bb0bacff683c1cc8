package io.vccvd.tests.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import java.nio.file.Path;
import java.util.Scanner;

/** NETCONF 1.0 over OpenSSH. ncclient cannot time an edit, since it sends only every 100 ms. */
final class TimedSession {
    private static final String END = "]]>]]>";

    private final Process ssh;
    private final Scanner replies;

    TimedSession(Pe pe) {
        Path key = RawSession.authorise(pe, "ed25519");
        ssh = Lab.io(() -> pe.host
                .builder("ssh", RawSession.sshOptions(pe, key), "admin@127.0.0.1", "-s", "netconf")
                .start());
        pe.host.lab().own(() -> ssh.destroyForcibly().onExit().join());
        replies = new Scanner(ssh.getInputStream(), UTF_8).useDelimiter(END);
        assertThat(exchange(RawSession.HELLO_1_0)).contains("session-id");
    }

    /** Returns the seconds from the request's first byte to the reply's last. */
    double edit(String xml) {
        String request = RawSession.rpc(
                        "1", "<edit-config><target><running/></target><config>" + xml + "</config></edit-config>")
                + END;
        long start = System.nanoTime();
        assertThat(exchange(request)).contains("<ok/>");
        return (System.nanoTime() - start) / 1e9;
    }

    private String exchange(String message) {
        return Lab.io(() -> {
            ssh.getOutputStream().write(message.getBytes(UTF_8));
            ssh.getOutputStream().flush();
            return replies.next();
        });
    }
}
