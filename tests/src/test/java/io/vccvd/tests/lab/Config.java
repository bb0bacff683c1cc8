package io.vccvd.tests.lab;

import java.util.stream.IntStream;

/** Pieces of configuration, as XML. */
public final class Config {
    public static final String PASSWORD = "correct horse";
    public static final String READ = "read-secret";
    public static final String WRITE = "write-secret";
    public static final String AUTH = "auth-phrase";
    public static final String PRIV = "priv-phrase";

    /** The operation attribute, up to its equals sign. */
    public static final String NC = "xmlns:nc='urn:ietf:params:xml:ns:netconf:base:1.0' nc:operation";

    /** Fast enough for a test to be quick, and with a multiplier that a busy machine cannot trip. */
    public static final String BFD = bfd("bfd-ach", 100_000, 20);

    private Config() {}

    /** An administrator, a restricted user, two communities and an SNMPv3 user, and whatever else SNMP is given. */
    public static String credentials(String snmp) {
        return system("""
                <user><name>admin</name><password>$0$%1$s</password><role>admin</role></user>
                <user><name>guest</name><password>$0$%1$s</password></user>
                <snmp>
                  <community><name>read</name><secret>%2$s</secret></community>
                  <community><name>write</name><secret>%3$s</secret><access>read-write</access></community>
                  <user><name>nms</name><auth-password>%4$s</auth-password><priv-password>%5$s</priv-password>
                    <access>read-write</access></user>
                  %6$s
                </snmp>""".formatted(PASSWORD, READ, WRITE, AUTH, PRIV, snmp));
    }

    public static String system(String content) {
        return "<system xmlns='urn:vccvd:system'>" + content + "</system>";
    }

    public static String snmp(String content) {
        return system("<snmp>" + content + "</snmp>");
    }

    public static String tunnels(String... entries) {
        return "<tunnels xmlns='urn:vccvd:pseudowire'>" + String.join("", entries) + "</tunnels>";
    }

    public static String tunnel(String name, String local, String remote, String encapsulation) {
        return "<tunnel><name>%s</name><local-address>%s</local-address><remote-address>%s</remote-address>%s</tunnel>"
                .formatted(name, local, remote, encapsulation);
    }

    /** The one tunnel of most tests, named t. */
    public static String tunnel(String local, String remote) {
        return tunnels(tunnel("t", local, remote, "<mpls-udp/>"));
    }

    public static String pseudowires(String... entries) {
        return "<pseudowires xmlns='urn:vccvd:pseudowire'>" + String.join("", entries) + "</pseudowires>";
    }

    /** Pseudowires pw00000 and so on, with the PW IDs and labels 1000 and so on. */
    public static String many(int count, String rest) {
        return pseudowires(IntStream.range(0, count)
                .mapToObj(i -> pseudowire("pw%05d".formatted(i), 1000 + i, rest))
                .toArray(String[]::new));
    }

    /** On the tunnel t, with one number for its PW ID and both labels, so that both ends can be given the same. */
    public static String pseudowire(String name, int number, String rest) {
        return pseudowire(name, "t", number, labels(number, number) + rest);
    }

    public static String pseudowire(String name, String tunnel, int pwId, String rest) {
        return "<pseudowire><name>%s</name><tunnel>%s</tunnel><pw-id>%d</pw-id>%s</pseudowire>"
                .formatted(name, tunnel, pwId, rest);
    }

    /** A change to a pseudowire that exists. */
    public static String change(String name, String content) {
        return pseudowires("<pseudowire><name>" + name + "</name>" + content + "</pseudowire>");
    }

    public static String delete(String name) {
        return pseudowires("<pseudowire " + NC + "='delete'><name>" + name + "</name></pseudowire>");
    }

    public static String labels(int in, int out) {
        return "<static-mpls><in-label>%d</in-label><out-label>%d</out-label></static-mpls>".formatted(in, out);
    }

    /** One session ID for both directions, and one cookie unless it is empty. */
    public static String sessions(int id, String cookie) {
        return "<static-l2tp><local-session-id>%1$d</local-session-id><remote-session-id>%1$d</remote-session-id>%2$s</static-l2tp>"
                .formatted(
                        id,
                        cookie.isEmpty()
                                ? ""
                                : "<local-cookie>%1$s</local-cookie><remote-cookie>%1$s</remote-cookie>"
                                        .formatted(cookie));
    }

    public static String ldp(String lsrId, String rest) {
        return "<ldp xmlns='urn:vccvd:ldp'><lsr-id>" + lsrId + "</lsr-id>" + rest + "</ldp>";
    }

    public static String mplsTp(String nodeId, String rest) {
        return "<mpls-tp xmlns='urn:vccvd:mpls-tp'><node-id>" + nodeId + "</node-id>" + rest + "</mpls-tp>";
    }

    /** Both ends give it one tunnel number. */
    public static String lsp(String name, String aEnd, String zEnd, int tunnelNumber, String rest) {
        return "<lsp><name>%1$s</name><a-end><node-id>%2$s</node-id><tunnel-number>%4$d</tunnel-number></a-end><z-end><node-id>%3$s</node-id><tunnel-number>%4$d</tunnel-number></z-end>%5$s</lsp>"
                .formatted(name, aEnd, zEnd, tunnelNumber, rest);
    }

    /** The side of an LSP toward "a" or "z". A label of 0 is left out. */
    public static String side(String toward, String tunnel, int in, int out) {
        return "<toward-%1$s><tunnel>%2$s</tunnel>%3$s%4$s</toward-%1$s>"
                .formatted(
                        toward,
                        tunnel,
                        in == 0 ? "" : "<in-label>" + in + "</in-label>",
                        out == 0 ? "" : "<out-label>" + out + "</out-label>");
    }

    public static String circuit(String device, String rest) {
        return "<attachment-circuit><interface>" + device + "</interface>" + rest + "</attachment-circuit>";
    }

    public static String bfd(String cvTypes, int micros, int multiplier) {
        return "<vccv><cv-types>" + cvTypes + "</cv-types>" + timers(micros, multiplier) + "</vccv>";
    }

    public static String timers(int micros, int multiplier) {
        return "<bfd><desired-min-tx-interval>%1$d</desired-min-tx-interval><required-min-rx-interval>%1$d</required-min-rx-interval><local-multiplier>%2$d</local-multiplier></bfd>"
                .formatted(micros, multiplier);
    }
}
