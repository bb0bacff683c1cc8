package io.vccvd.tests.lab;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.io.BufferedReader;
import java.util.Base64;
import java.util.stream.Stream;

/** A session of ncclient, the Python NETCONF client. */
public final class Ncclient {
    private final Process process;
    private final BufferedReader results;

    public Ncclient(Host host) {
        Needs.packages("python3-ncclient");
        process = Lab.io(() -> host.builder(Host.PYTHON, Host.script("ncclient_session.py"))
                .redirectError(host.lab().path("ncclient.err").toFile())
                .start());
        results = process.inputReader();
        host.lab().own(this::kill);
    }

    /** Returns the session's ID, or what was raised. */
    public String connect(Object... hostPortUserPasswordAndKey) {
        return eval("connect(*a)", hostPortUserPasswordAndKey);
    }

    /** Evaluates Python in which m is ncclient's manager and a holds the arguments. */
    public String eval(String expression, Object... arguments) {
        String line = Stream.concat(Stream.of(expression), Stream.of(arguments))
                .map(part -> Base64.getEncoder().encodeToString(part.toString().getBytes(UTF_8)))
                .collect(joining(" ", "", "\n"));
        return Lab.io(() -> {
            process.getOutputStream().write(line.getBytes(US_ASCII));
            process.getOutputStream().flush();
            return new String(Base64.getDecoder().decode(results.readLine()), UTF_8);
        });
    }

    public Xml call(String expression, Object... arguments) {
        return new Xml(eval(expression, arguments));
    }

    /** Sends an operation that ncclient has no method for. */
    public Xml rpc(String operation) {
        return call("m.dispatch(to_ele(a[0]))", operation);
    }

    public Xml edit(String xml) {
        return edit("running", xml);
    }

    public Xml edit(String target, String xml) {
        return call(
                "m.edit_config(target=a[0], config=a[1])",
                target,
                "<config xmlns='urn:ietf:params:xml:ns:netconf:base:1.0'>" + xml + "</config>");
    }

    public Xml get(String subtree) {
        return call("m.get(filter=('subtree', a[0]))", subtree).assertOk();
    }

    public Xml config(String source) {
        return call("m.get_config(a[0])", source).assertOk();
    }

    /** Calls an action of a pseudowire. */
    public Xml action(String pseudowire, String action) {
        return rpc("<action xmlns='urn:ietf:params:xml:ns:yang:1'>" + Config.change(pseudowire, action) + "</action>");
    }

    public Ncclient subscribe() {
        call("m.create_subscription()").assertOk();
        return this;
    }

    public Xml nextNotification() {
        return call("m.take_notification(timeout=60)");
    }

    /** Skips notifications until one matches an XPath expression. */
    public Xml awaitNotification(String match) {
        while (true) {
            Xml notification = nextNotification();
            if (!notification.all(match).isEmpty()) {
                return notification;
            }
        }
    }

    /** Ends the client without a word to the server. */
    public void kill() {
        process.destroyForcibly().onExit().join();
    }
}
