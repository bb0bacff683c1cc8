package io.vccvd.agent.demo;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.agent.managed.Names;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.dataplane.bfd.BfdPacket;
import io.vccvd.dataplane.bfd.Diagnostic;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.LabelEntry;
import io.vccvd.mibs.BfdStdMib;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.BindException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** Two PEs, one pseudowire, one fault, and what the management systems see of it. */
public final class Demo implements AutoCloseable {
    private static final String NAMESPACE = "urn:vccvd:pseudowire";
    private static final int PE1_LABEL = 1001;
    private static final int PE2_LABEL = 1002;
    private static final int UNSOLICITED_PACKETS = 5;

    /** A state directory's first pseudowire has this pwIndex. */
    private static final int INDEX = 1;

    /** In vccvdBfdDown, after the four bindings that name the pseudowire. */
    private static final int DIAGNOSTIC_BINDING = 4;

    private final PrintWriter out;
    private final Secrets secrets = Secrets.random();
    private final Path directory = Files.createTempDirectory("vccvd-demo-");
    private final Deque<AutoCloseable> parts = new ArrayDeque<>();
    private final Node pe1;
    private final Node pe2;

    /** Starts the two agents, by running the given main class. */
    public Demo(String mainClass, PrintWriter out) throws IOException {
        this.out = out;
        pe1 = own(new Node("pe1", InetAddress.ofLiteral("127.0.0.1"), directory, secrets, mainClass));
        pe2 = own(new Node("pe2", InetAddress.ofLiteral("127.0.0.2"), directory, secrets, mainClass));
    }

    /** Goes through the steps. It throws if one does not turn out as it should. */
    public void run() throws IOException, DataException, InterruptedException {
        out.println("1. Starting two provider edges, pe1 (127.0.0.1) and pe2 (127.0.0.2).");
        pe1.awaitReady();
        pe2.awaitReady();

        out.println("2. NETCONF: creating the pseudowire \"blue\" on each, with BFD at 100 ms x 3.");
        InetSocketAddress end1 = freePort(pe1.address);
        InetSocketAddress end2 = freePort(pe2.address);
        Relay toPe2 = own(new Relay(pe1.address, end2));
        Relay toPe1 = own(new Relay(pe2.address, end1));
        pe1.edit(xml -> writePseudowire(xml, end1, pe2, toPe2, PE1_LABEL, PE2_LABEL));
        pe2.edit(xml -> writePseudowire(xml, end2, pe1, toPe1, PE2_LABEL, PE1_LABEL));

        out.println("3. SNMP: reading its state.");
        showUp();

        out.println("4. Cutting the path from pe1 to pe2. The traps that arrive:");
        pe1.nms.clear();
        pe2.nms.clear();
        toPe2.setCut(true);
        showDown(pe2, Diagnostic.CONTROL_EXPIRY, "detection time expired: a receive defect");
        showDown(pe1, Diagnostic.NEIGHBOR_DOWN, "neighbor signaled down: a transmit defect");

        out.println("5. Repairing the path. It recovers by itself:");
        toPe2.setCut(false);
        showUp();

        out.printf(
                "6. Sending pe2 %d VCCV packets on a control channel that it did not advertise:%n",
                UNSOLICITED_PACKETS);
        showUnsolicited(toPe2);
        out.println("Every step worked.");
    }

    private void showUp() throws IOException, InterruptedException {
        for (Node node : List.of(pe1, pe2)) {
            node.nms.awaitTrap(PwStdMib.PW_UP, "pwUp");
            node.nms.awaitTrap(BfdStdMib.SESS_UP, "bfdSessUp");
            int operStatus = awaitValue(node, Smi.below(PwStdMib.PW_ENTRY, PwStdMib.OPER_STATUS, INDEX), 1)
                    .toInt();
            int state = awaitValue(node, Smi.below(BfdStdMib.SESS_ENTRY, 11, INDEX), 4)
                    .toInt();
            // The ends run at one packet a second until they have told each other their intervals.
            int interval = awaitValue(node, Smi.below(BfdStdMib.SESS_ENTRY, 29, INDEX), 100_000)
                    .toInt();
            out.printf(
                    "   %s  traps pwUp, bfdSessUp; pwOperStatus up(%d), bfdSessState up(%d), sending every %d ms%n",
                    node.name, operStatus, state, interval / 1000);
        }
    }

    private void showDown(Node node, Diagnostic expected, String meaning) throws IOException, InterruptedException {
        node.nms.awaitTrap(PwStdMib.PW_DOWN, "pwDown");
        node.nms.awaitTrap(BfdStdMib.SESS_DOWN, "bfdSessDown");
        List<Variable> trap = node.nms.awaitTrap(VccvdMib.BFD_DOWN, "vccvdBfdDown");
        int diagnostic = trap.get(DIAGNOSTIC_BINDING).toInt();
        if (diagnostic != expected.code()) {
            throw new IOException(node.name + " reported diagnostic " + diagnostic + ", not " + expected.code());
        }
        out.printf(
                "   %s  pwDown, bfdSessDown, vccvdBfdDown \"%s\": diagnostic %d (%s)%n",
                node.name, trap.getFirst(), diagnostic, meaning);
    }

    private void showUnsolicited(Relay toPe2) throws IOException, InterruptedException {
        OID counter = Smi.below(VccvdMib.COUNTER_ENTRY, VccvdMib.FIRST_DISCARD, INDEX);
        long before = pe2.get(counter).toLong();
        ByteBuf packet = Unpooled.buffer()
                .writeInt(LabelEntry.of(LabelEntry.ROUTER_ALERT, 0, false, 255))
                .writeInt(LabelEntry.of(PE2_LABEL, 0, true, 255))
                .writeInt(Ach.of(Ach.BFD));
        new BfdPacket().write(packet);
        for (int i = 0; i < UNSOLICITED_PACKETS; i++) {
            toPe2.inject(ByteBufUtil.getBytes(packet));
        }
        pe2.nms.awaitTrap(VccvdMib.UNSOLICITED_VCCV, "vccvdUnsolicitedVccv");
        out.printf(
                "   pe2  trap vccvdUnsolicitedVccv; its discard counter went from %d to %s%n",
                before, awaitValue(pe2, counter, before + UNSOLICITED_PACKETS));
    }

    /** Prints commands to try, and waits to be interrupted. */
    public void stayUp() throws IOException {
        Path knownHosts = Files.writeString(
                directory.resolve("known_hosts"), "[127.0.0.1]:%d %s%n".formatted(pe1.netconfPort(), pe1.hostKey()));
        String command = System.getProperty("vccvd.command", "vccvd");
        out.printf(
                """

                Both agents are still running. In another terminal, try:

                  %1$s show pseudowires --state-dir %2$s
                  %1$s show pseudowires blue --state-dir %3$s
                  snmpwalk -v2c -c %4$s %5$s %6$s
                  ssh -o UserKnownHostsFile=%7$s -p %8$d admin@127.0.0.1 -s netconf
                    (the password is %9$s)

                Their logs are in %10$s. Press Ctrl-C to stop.
                """,
                command,
                pe1.stateDirectory,
                pe2.stateDirectory,
                secrets.community(),
                Names.of(pe1.snmpAddress()),
                PwStdMib.PW_ENTRY,
                knownHosts,
                pe1.netconfPort(),
                secrets.password(),
                directory);
        int status =
                ((Process) CompletableFuture.anyOf(pe1.onExit(), pe2.onExit()).join()).exitValue();
        if (status != 0) {
            throw new IOException("an agent stopped with status " + status);
        }
    }

    private static Variable awaitValue(Node node, OID instance, long expected)
            throws IOException, InterruptedException {
        Variable value = node.get(instance);
        for (int attempt = 0; value.toLong() != expected; attempt++) {
            if (attempt == 400) {
                throw new IOException("%s has %s = %s, not %d".formatted(node.name, instance, value, expected));
            }
            Thread.sleep(50);
            value = node.get(instance);
        }
        return value;
    }

    private static void writePseudowire(
            XmlWriter xml, InetSocketAddress local, Node peer, Relay way, int inLabel, int outLabel) {
        xml.start("tunnels", NAMESPACE).start("tunnel").leaf("name", "to-" + peer.name);
        xml.leaf("local-address", Names.of(local.getAddress())).leaf("remote-address", Names.of(peer.address));
        xml.start("mpls-udp")
                .leaf("local-port", local.getPort())
                .leaf("remote-port", way.port())
                .end()
                .end()
                .end();
        xml.start("pseudowires", NAMESPACE)
                .start("pseudowire")
                .leaf("name", "blue")
                .leaf("tunnel", "to-" + peer.name)
                .leaf("pw-id", 100);
        xml.start("static-mpls")
                .leaf("in-label", inLabel)
                .leaf("out-label", outLabel)
                .end();
        xml.start("vccv").leaf("cc-types", "control-word").leaf("cv-types", "lsp-ping bfd-ach");
        xml.start("bfd")
                .leaf("desired-min-tx-interval", 100_000)
                .leaf("required-min-rx-interval", 100_000)
                .end()
                .end()
                .end()
                .end();
    }

    /** A free port below the ephemeral range, so that no socket opened meanwhile is given it. */
    private static InetSocketAddress freePort(InetAddress address) throws IOException {
        for (int attempt = 0; ; attempt++) {
            try (DatagramSocket socket =
                    new DatagramSocket(ThreadLocalRandom.current().nextInt(20_000, 30_000), address)) {
                return new InetSocketAddress(address, socket.getLocalPort());
            } catch (BindException e) {
                if (attempt == 100) {
                    throw e;
                }
            }
        }
    }

    private <T extends AutoCloseable> T own(T part) {
        parts.push(part);
        return part;
    }

    /** Stops the agents and removes their files. */
    @Override
    public synchronized void close() {
        try {
            while (!parts.isEmpty()) {
                parts.pop().close();
            }
            if (Files.exists(directory)) {
                try (Stream<Path> files = Files.walk(directory)) {
                    for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                        Files.delete(file);
                    }
                }
            }
        } catch (Exception e) {
            out.println("Could not clean " + directory + " up: " + e);
        }
    }
}
