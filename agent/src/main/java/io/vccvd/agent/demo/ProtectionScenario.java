package io.vccvd.agent.demo;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.view.Listing;
import io.vccvd.dataplane.service.SwitchoverCause;
import io.vccvd.mibs.VccvdMib;
import io.vccvd.yang.codec.XmlWriter;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.Variable;

/** Two PEs with two paths between them, and a redundancy group that moves from one path to the other and back. */
public final class ProtectionScenario implements Scenario {
    private static final String GROUP = "acme";
    private static final List<String> MEMBERS = List.of("north", "south");
    private static final int REVERT_SECONDS = 2;

    /** vccvdRedundancyCondition of a state directory's first group, and two of its values. */
    private static final OID CONDITION = Smi.below(VccvdMib.REDUNDANCY_ENTRY, 5, 1);

    private static final int PROTECTED = 1;
    private static final int UNPROTECTED = 2;

    /** vccvdRedundancyActive. */
    private static final OID ACTIVE = Smi.below(VccvdMib.REDUNDANCY_ENTRY, 8, 1);

    private final Stage stage;
    private final PrintWriter out;
    private final Node pe1;
    private final Node pe2;

    public ProtectionScenario(Stage stage) throws IOException {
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
        out.println(
                "2. Creating the group \"acme\" on each: \"north\" and \"south\" ride two paths, with BFD at 100 ms x 3.");
        List<Relay> north = createGroup();
        awaitBoth("north", PROTECTED);
        show("show", "groups");
        out.println("3. Cutting the northern path. The traps that arrive:");
        pe1.nms.clear();
        pe2.nms.clear();
        north.forEach(way -> way.setCut(true));
        showSwitchover("south", UNPROTECTED);
        show("show", "alarms");
        out.printf("4. Repairing it. Once \"north\" has been sound for %d s, the group reverts:%n", REVERT_SECONDS);
        north.forEach(way -> way.setCut(false));
        showSwitchover("north", PROTECTED);
        out.println("5. Switching over by hand at pe1, as before work on the northern path:");
        show("switchover", GROUP);
        showSwitchover("south", PROTECTED);
        out.println("Every step worked.");
    }

    /** Returns the two directions of the first member's path. */
    private List<Relay> createGroup() throws IOException, DataException {
        InetSocketAddress end1 = Stage.freePort(pe1.address);
        InetSocketAddress end2 = Stage.freePort(pe2.address);
        List<Relay> toPe1 = new ArrayList<>();
        List<Relay> toPe2 = new ArrayList<>();
        for (int i = 0; i < MEMBERS.size(); i++) {
            toPe1.add(stage.own(new Relay(pe2.address, end1, _ -> {})));
            toPe2.add(stage.own(new Relay(pe1.address, end2, _ -> {})));
        }
        pe1.editLocally(xml -> write(xml, end1, pe2, toPe2));
        pe2.editLocally(xml -> write(xml, end2, pe1, toPe1));
        return List.of(toPe1.getFirst(), toPe2.getFirst());
    }

    private void show(String... arguments) throws IOException, InterruptedException {
        out.println("   pe1$ vccvd " + String.join(" ", arguments));
        out.print(pe1.command(List.of(arguments), 0).indent(3));
        out.flush();
    }

    private void showSwitchover(String expected, int condition) throws IOException, InterruptedException {
        for (Node node : List.of(pe1, pe2)) {
            List<Variable> trap = node.nms.awaitTrap(VccvdMib.SWITCHOVER, "vccvdSwitchover");
            if (!trap.get(2).toString().equals(expected)) {
                throw new IOException(node.name + " switched over to " + trap.get(2) + ", not to " + expected);
            }
            out.printf(
                    "   %s  vccvdSwitchover \"%s\": from %s to %s, cause %s%n",
                    node.name,
                    trap.get(0),
                    trap.get(1),
                    trap.get(2),
                    CanonicalForm.of(SwitchoverCause.values()[trap.get(3).toInt() - 1]));
        }
        awaitBoth(expected, condition);
    }

    private void awaitBoth(String active, int condition) throws IOException, InterruptedException {
        for (Node node : List.of(pe1, pe2)) {
            for (int attempt = 0;
                    node.get(CONDITION).toInt() != condition
                            || !node.get(ACTIVE).toString().equals(active);
                    attempt++) {
                if (attempt == 400) {
                    throw new IOException("the group of " + node.name + " did not settle on " + active);
                }
                Thread.sleep(50);
            }
        }
    }

    @Override
    public void stayUp() throws IOException {
        out.printf("""

                Both agents are still running. In another terminal, try:

                  %1$s show groups acme --state-dir %2$s
                  %1$s switchover acme --to north --state-dir %3$s
                  %1$s show history acme --state-dir %2$s
                """, Stage.command(), pe1.stateDirectory, pe2.stateDirectory);
        stage.awaitEnd();
    }

    /** The group has no circuit, since that would need privileges. */
    private static void write(XmlWriter xml, InetSocketAddress local, Node peer, List<Relay> ways) {
        xml.start("tunnels", Listing.NAMESPACE);
        MEMBERS.forEach(name -> ways.get(MEMBERS.indexOf(name)).writeTunnel(xml, name, local, peer));
        xml.end().start("pseudowires", Listing.NAMESPACE);
        for (String name : MEMBERS) {
            int number = 1001 + MEMBERS.indexOf(name);
            xml.start("pseudowire").leaf("name", name).leaf("tunnel", name).leaf("pw-id", number);
            xml.start("static-mpls")
                    .leaf("in-label", number)
                    .leaf("out-label", number)
                    .end();
            xml.start("vccv").leaf("cv-types", "lsp-ping bfd-ach").start("bfd");
            xml.leaf("desired-min-tx-interval", 100_000).leaf("required-min-rx-interval", 100_000);
            xml.end().end().end();
        }
        xml.end().start("redundancy-groups", Listing.NAMESPACE).start("redundancy-group");
        xml.leaf("name", GROUP).leaf("revert-delay", REVERT_SECONDS);
        MEMBERS.forEach(name -> xml.start("member")
                .leaf("pseudowire", name)
                .leaf("precedence", MEMBERS.indexOf(name) + 1)
                .end());
        xml.end().end();
    }
}
