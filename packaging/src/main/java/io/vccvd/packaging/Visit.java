package io.vccvd.packaging;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.snmp4j.CommunityTarget;
import org.snmp4j.PDU;
import org.snmp4j.Snmp;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.smi.VariableBinding;
import org.snmp4j.transport.DefaultUdpTransportMapping;

/** Scrapes the agent of the training run and sends it an SNMP request, so that it loads the classes that answer. */
public final class Visit {
    private static final Pattern READY = Pattern.compile("SNMP on (\\S+):([0-9]+), metrics on \\S+:([0-9]+)");
    private static final int PATIENCE_MILLIS = 30_000;

    private Visit() {}

    /** The argument is the line that the agent printed when it was ready. */
    public static void main(String[] arguments) throws IOException {
        Matcher ready = READY.matcher(arguments[0]);
        if (!ready.find()) {
            throw new IOException("the agent said: " + arguments[0]);
        }
        InetAddress agent = InetAddress.ofLiteral(ready.group(1));
        walk(new UdpAddress(agent, Integer.parseInt(ready.group(2))));
        scrape(agent, Integer.parseInt(ready.group(3)));
    }

    private static void walk(UdpAddress agent) throws IOException {
        CommunityTarget<UdpAddress> target = new CommunityTarget<>(agent, new OctetString("training"));
        target.setVersion(SnmpConstants.version2c);
        target.setTimeout(PATIENCE_MILLIS);
        PDU request = new PDU();
        request.setMaxRepetitions(20);
        request.add(new VariableBinding(SnmpConstants.sysDescr));
        try (Snmp snmp = new Snmp(new DefaultUdpTransportMapping(new UdpAddress(agent.getInetAddress(), 0)))) {
            snmp.listen();
            if (snmp.getBulk(request, target).getResponse() == null) {
                throw new IOException("the agent did not answer SNMP");
            }
        }
    }

    private static void scrape(InetAddress agent, int port) throws IOException {
        try (Socket socket = new Socket(agent, port)) {
            socket.setSoTimeout(PATIENCE_MILLIS);
            socket.getOutputStream().write("GET /metrics HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
            if (!new String(socket.getInputStream().readAllBytes(), US_ASCII).contains("vccvd_pseudowires")) {
                throw new IOException("the agent did not answer a scrape");
            }
        }
    }
}
