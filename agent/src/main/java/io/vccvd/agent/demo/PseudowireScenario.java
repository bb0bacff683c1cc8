package io.vccvd.agent.demo;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.view.Listing;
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
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** Two PEs, one pseudowire, one fault, and what the management systems see of it. */
public final class PseudowireScenario implements Scenario {

    private static final int PE1_LABEL = 1001;
    private static final int PE2_LABEL = 1002;
    private static final int UNSOLICITED_PACKETS = 5;

    /** A state directory's first pseudowire has this pwIndex. */
    private static final int INDEX = 1;

    /** In vccvdBfdDown, after the four bindings that name the pseudowire. */
    private static final int DIAGNOSTIC_BINDING = 4;

    private final Stage stage;
    private final PrintWriter out;
    private final Node pe1;
    private final Node pe2;

    public PseudowireScenario(Stage stage) throws IOException {
        this.stage = stage;
        out = stage.out;
        pe1 = stage.start("pe1");
        pe2 = stage.start("pe2");
    }

    @Override
    public void run() throws IOException, DataException, InterruptedException {
        out.println("1. Starting two provider edges, pe1 (127.0.0.1) and pe2 (127.0.0.2).");
        pe1.awaitReady();
        pe2.awaitReady();

        out.println("2. NETCONF: creating the pseudowire \"blue\" on each, with BFD at 100 ms x 3.");
        InetSocketAddress end1 = Stage.freePort(pe1.address);
        InetSocketAddress end2 = Stage.freePort(pe2.address);
        Relay toPe2 = stage.own(new Relay(pe1.address, end2, _ -> {}));
        Relay toPe1 = stage.own(new Relay(pe2.address, end1, _ -> {}));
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

    @Override
    public void stayUp() throws IOException {
        Path knownHosts = Files.writeString(
                stage.directory.resolve("known_hosts"),
                "[127.0.0.1]:%d %s%n".formatted(pe1.netconfPort(), pe1.hostKey()));

        out.printf(
                """

                Both agents are still running. In another terminal, try:

                  %1$s show pseudowires --state-dir %2$s
                  %1$s show pseudowires blue --state-dir %3$s
                  snmpwalk -v2c -c %4$s %5$s %6$s
                  ssh -o UserKnownHostsFile=%7$s -p %8$d admin@127.0.0.1 -s netconf
                    (the password is %9$s)
                """,
                Stage.command(),
                pe1.stateDirectory,
                pe2.stateDirectory,
                stage.secrets.community(),
                CanonicalForm.of(pe1.snmpAddress()),
                PwStdMib.PW_ENTRY,
                knownHosts,
                pe1.netconfPort(),
                stage.secrets.password());
        stage.awaitEnd();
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
        way.writeTunnel(xml.start("tunnels", Listing.NAMESPACE), local, peer);
        xml.end();
        xml.start("pseudowires", Listing.NAMESPACE)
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
}
