package io.vccvd.tests;

import static io.vccvd.tests.lab.RawSession.HELLO_1_0;
import static io.vccvd.tests.lab.RawSession.HELLO_1_1;
import static io.vccvd.tests.lab.RawSession.chunk;
import static io.vccvd.tests.lab.RawSession.rpc;
import static io.vccvd.tests.lab.Wait.until;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Ncclient;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.RawSession;
import io.vccvd.tests.lab.SideBySide;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** SSH, framing and the limits, as OpenSSH and ncclient meet them. */
@SideBySide
class NetconfTransportIT {
    private static final String GET =
            "<get-config><source><running/></source><filter><pseudowires xmlns='urn:vccvd:pseudowire'/></filter></get-config>";

    @RegisterExtension
    static final Lab LAB = new Lab();

    private static Pe pe;
    private static Path key;

    @BeforeAll
    static void start() {
        pe = new Pe(
                LAB.local,
                Config.tunnel(LAB.address(1), LAB.address(2))
                        + Config.pseudowires(Config.pseudowire("blue", 1000, "<description>東京 😀</description>")));
        key = RawSession.authorise(pe, "ed25519");
    }

    @Test
    void theAnswerIsTheSameHoweverTheRequestArrives() {
        String request = chunk(rpc("1", GET)) + chunk(rpc("2", "<close-session/>"));
        String expected = new RawSession(pe, key).send(HELLO_1_1 + request).finish();
        Matcher first = Pattern.compile("\n#([0-9]+)\n(.*?)\n##\n").matcher(expected);
        assertThat(first.lookingAt()).isTrue();
        assertThat(first.group(2)).contains("東京 😀");
        assertThat(first.group(2).getBytes(UTF_8))
                .as("a chunk's length counts bytes")
                .hasSize(Integer.parseInt(first.group(1)));

        assertThat(new RawSession(pe, key).send(HELLO_1_1 + request, 1).finish())
                .isEqualTo(expected);
        assertThat(new RawSession(pe, key).send(HELLO_1_1 + "\n" + request).finish())
                .isEqualTo(expected);
        assertThat(new RawSession(pe, key)
                        .send(HELLO_1_1 + request.substring(1))
                        .finish())
                .isEqualTo(expected);
        assertThat(new RawSession(pe, key, "-tt").send(HELLO_1_1 + request).finish())
                .isEqualTo(expected);
    }

    @Test
    void version10UsesTheMarkerAndRepeatsAttributes() {
        String request = "\n<?xml version='1.0'?>" + rpc("a&amp;b' xmlns:x='urn:x' x:trace='7", GET) + "]]>]]>\n";
        String answer = new RawSession(pe, key).send(HELLO_1_0 + request).finish();
        assertThat(answer)
                .contains("message-id=\"a&amp;b\"", "x:trace=\"7\"", "<name>blue</name>")
                .endsWith("</rpc-reply>]]>]]>");
    }

    @Test
    void badMessagesGetErrorsAndTheSessionGoesOn() {
        String answers = new RawSession(pe, key)
                .send(HELLO_1_1
                        + chunk(rpc("1", "<get>"))
                        + chunk("<!DOCTYPE rpc [<!ENTITY e SYSTEM 'file:///etc/passwd'>]>" + rpc("2", "<get>&e;</get>"))
                        + chunk(rpc("3", "<get>" + "<a>".repeat(5000) + "</a>".repeat(5000) + "</get>"))
                        + chunk("<rpc xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'><get/></rpc>")
                        + chunk(rpc("5", "<reboot/>"))
                        + chunk(rpc("6", "<get><fliter/></get>"))
                        + chunk(rpc("7", GET))
                        + "\n#4294967295\n")
                .finish();
        assertThat(Pattern.compile("<error-tag>(.*?)<|<name>(blue)")
                        .matcher(answers)
                        .results()
                        .map(match -> match.group(1) == null ? "data" : match.group(1)))
                .containsExactly(
                        "malformed-message",
                        "malformed-message",
                        "too-big",
                        "missing-attribute",
                        "operation-not-supported",
                        "unknown-element",
                        "data",
                        "too-big");
        assertThat(answers).contains("message-id=\"1\"").doesNotContain("root:");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rsa", "ecdsa"})
    void otherKeyTypesLogIn(String type) {
        assertThat(new RawSession(pe, RawSession.authorise(pe, type))
                        .send(HELLO_1_1 + chunk(rpc("1", GET)))
                        .finish())
                .contains("blue");
    }

    @Test
    void nothingButNetconfAndCurrentAlgorithmsIsOffered() {
        for (String option : List.of(
                "KexAlgorithms=diffie-hellman-group14-sha1", "Ciphers=aes128-cbc", "HostKeyAlgorithms=ssh-rsa")) {
            assertThat(new RawSession(pe, key, "-o", option).process().finish().err())
                    .contains("no matching");
        }
        assertThat(LAB.local
                        .run("ssh", RawSession.sshOptions(pe, key), "admin@127.0.0.1", "id")
                        .all())
                .contains("request failed")
                .doesNotContain("uid=");
        assertThat(pe.netconf()
                        .edit(Config.system("<user><name>admin</name><authorized-key>from=\"10.0.0.1\" "
                                + Lab.read(Path.of(key + ".pub")).strip() + "</authorized-key></user>"))
                        .verdict())
                .isEqualTo("invalid-value");
    }

    @Test
    void guessingOnePasswordIsSlowedAndOthersStillLogIn() {
        pe.edit(Config.system("<user><name>victim</name><password>$0$" + Config.PASSWORD + "</password></user>"));
        Ncclient client = new Ncclient(LAB.local);
        until(
                "the limit",
                () -> client.connect("127.0.0.1", pe.netconfPort(), "victim", "guess")
                                .startsWith("raised AuthenticationError")
                        && pe.daemon().output().contains("too many wrong passwords"));
        assertThat(client.connect("127.0.0.1", pe.netconfPort(), "guest", Config.PASSWORD))
                .containsOnlyDigits();
        assertThat(pe.daemon().output()).doesNotContain("guess");
    }

    @Test
    void sessionsAreLimitedInNumberAndInIdleTime() {
        Pe limited = new Pe(LAB.local, "");
        limited.netconf()
                .subscribe()
                .edit(Config.system("<netconf><max-sessions>2</max-sessions></netconf>"))
                .assertOk();
        limited.login("guest");
        assertThat(new Ncclient(LAB.local).connect("127.0.0.1", limited.netconfPort(), "guest", Config.PASSWORD))
                .startsWith("raised");
        limited.edit(Config.system("<netconf><idle-timeout>1</idle-timeout></netconf>"));
        limited.netconf().awaitNotification("//netconf-session-end[username='guest' and termination-reason='timeout']");
    }

    @Test
    void callsHomeAndCallsAgain() {
        int port = Lab.freePort();
        pe.edit(Config.system("<netconf><call-home><name>m</name><address>127.0.0.1</address><port>" + port
                + "</port><reconnect-interval>1</reconnect-interval></call-home></netconf>"));
        for (int call = 0; call < 2; call++) {
            Ncclient manager = new Ncclient(LAB.local);
            assertThat(manager.connect("listen", port, "admin", Config.PASSWORD))
                    .containsOnlyDigits();
            assertThat(manager.config("running").at("//pseudowire/name")).isEqualTo("blue");
            manager.kill();
        }
        pe.edit(Config.system("<netconf " + Config.NC + "='delete'/>"));
    }

    @Test
    void aSubscriberThatStopsReadingDelaysNobody() {
        Ncclient stalled = pe.login("guest").subscribe();
        LAB.local.must("kill", "-STOP", stalled.eval("__import__('os').getpid()"));
        Ncclient keen = pe.login("admin");
        keen.call(
                        "m.create_subscription(filter=('subtree', a[0]))",
                        "<alarm-notification xmlns='urn:vccvd:alarms'><resource>last</resource></alarm-notification>")
                .assertOk();
        // More notifications than SSH's window holds.
        pe.edit(Config.pseudowires(IntStream.range(0, 8000)
                .mapToObj(i -> Config.pseudowire("p" + i, 2000 + i, "<vccv><cv-types>bfd-ach</cv-types></vccv>"))
                .toArray(String[]::new)));
        pe.edit(Config.pseudowires(Config.pseudowire("last", 1999, Config.BFD)));
        assertThat(keen.nextNotification().at("//resource")).isEqualTo("last");
        pe.daemon().awaitOutput("its notifications could not be sent");
        pe.edit("<pseudowires xmlns='urn:vccvd:pseudowire' " + Config.NC + "='replace'>"
                + Config.pseudowire("blue", 1000, "<description>東京 😀</description>") + "</pseudowires>");
    }
}
