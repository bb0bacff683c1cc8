package io.vccvd.tests.lab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;

/** NETCONF through OpenSSH's own client, with a key, byte for byte as the test writes it. */
public final class RawSession {
    public static final String HELLO_1_0 = hello("1.0");
    public static final String HELLO_1_1 = hello("1.1");

    private final Daemon ssh;

    public RawSession(Pe pe, Path key, String... options) {
        ssh = pe.host.start("ssh", sshOptions(pe, key), List.of(options), "admin@127.0.0.1", "-s", "netconf");
    }

    public static List<Object> sshOptions(Pe pe, Path key) {
        Path knownHosts = pe.host
                .lab()
                .file(
                        "known_hosts",
                        "[127.0.0.1]:" + pe.netconfPort() + " "
                                + Lab.read(pe.stateDirectory.resolve("ssh_host_ed25519_key.pub")));
        return List.of(
                "-F",
                "none",
                "-o",
                "BatchMode=yes",
                "-o",
                "IdentitiesOnly=yes",
                "-o",
                "UserKnownHostsFile=" + knownHosts,
                "-i",
                key,
                "-p",
                pe.netconfPort());
    }

    /** Makes a key of a type, and authorises it for the administrator. */
    public static Path authorise(Pe pe, String type) {
        Needs.packages("openssh-client");
        Path key = pe.host.lab().path("key");
        pe.host.must("ssh-keygen", "-q", "-t", type, "-N", "", "-f", key);
        pe.edit(Config.system("<user><name>admin</name><authorized-key>"
                + Lab.read(Path.of(key + ".pub")).strip() + "</authorized-key></user>"));
        return key;
    }

    private static String hello(String version) {
        return "<hello xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><capabilities><capability>urn:ietf:params:netconf:base:"
                + version + "</capability></capabilities></hello>]]>]]>";
    }

    public static String rpc(String id, String operation) {
        return "<rpc message-id='" + id + "' xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'>" + operation + "</rpc>";
    }

    public static String chunk(String message) {
        return "\n#" + message.getBytes(UTF_8).length + "\n" + message + "\n##\n";
    }

    public RawSession send(String text) {
        return send(text, Integer.MAX_VALUE);
    }

    public RawSession send(String text, int bytesAtATime) {
        byte[] bytes = text.getBytes(UTF_8);
        return Lab.io(() -> {
            for (long at = 0; at < bytes.length; at += bytesAtATime) {
                ssh.process().getOutputStream().write(bytes, (int) at, (int) Math.min(bytesAtATime, bytes.length - at));
                ssh.process().getOutputStream().flush();
            }
            return this;
        });
    }

    /** Ends the input, and returns all that came after the server's hello. */
    public String finish() {
        Host.Result result = ssh.finish();
        assertThat(result.out()).as(result.err()).contains("</hello>]]>]]>");
        return result.out().substring(result.out().indexOf("]]>]]>") + 6);
    }

    public Daemon process() {
        return ssh;
    }
}
