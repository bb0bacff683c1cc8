package io.vccvd.agent.demo;

import io.vccvd.agent.managed.state.CanonicalForm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.snmp4j.CommandResponder;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.CommunityTarget;
import org.snmp4j.MessageDispatcher;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.PDU;
import org.snmp4j.Snmp;
import org.snmp4j.mp.MPv2c;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;
import org.snmp4j.transport.DefaultUdpTransportMapping;

/** The demonstration's network management system: it polls, and it receives traps. */
final class Nms implements CommandResponder, AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final OctetString community;
    private final DefaultUdpTransportMapping transport;
    private final Snmp snmp;
    private final BlockingQueue<PDU> traps = new LinkedBlockingQueue<>(10_000);
    private final List<PDU> unclaimed = new ArrayList<>();

    Nms(Secrets secrets) throws IOException {
        community = new OctetString(secrets.community());
        transport = new DefaultUdpTransportMapping(new UdpAddress(InetAddress.ofLiteral("127.0.0.1"), 0));
        MessageDispatcher dispatcher = new MessageDispatcherImpl();
        dispatcher.addMessageProcessingModel(new MPv2c());
        snmp = new Snmp(dispatcher, transport);
        snmp.addCommandResponder(this);
        snmp.listen();
    }

    int port() {
        return transport.getListenAddress().getPort();
    }

    Variable get(InetSocketAddress agent, OID instance) throws IOException {
        CommunityTarget<UdpAddress> target =
                new CommunityTarget<>(new UdpAddress(agent.getAddress(), agent.getPort()), community);
        target.setVersion(SnmpConstants.version2c);
        target.setTimeout(PATIENCE.toMillis());
        PDU response = snmp.get(new PDU(PDU.GET, List.of(new VariableBinding(instance))), target)
                .getResponse();
        if (response == null
                || response.getErrorStatus() != PDU.noError
                || response.get(0).isException()) {
            throw new IOException("the agent at " + CanonicalForm.of(agent) + " did not answer for " + instance);
        }
        return response.get(0).getVariable();
    }

    /** Waits for a trap of a type, and returns its bindings after the two that every trap has. */
    List<Variable> awaitTrap(OID type, String name) throws IOException, InterruptedException {
        while (true) {
            for (Iterator<PDU> waiting = unclaimed.iterator(); waiting.hasNext(); ) {
                PDU trap = waiting.next();
                if (trap.get(1).getVariable().equals(type)) {
                    waiting.remove();
                    return trap.getVariableBindings().stream()
                            .skip(2)
                            .map(VariableBinding::getVariable)
                            .toList();
                }
            }
            PDU next = traps.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            if (next == null) {
                throw new IOException("no " + name + " trap arrived in " + PATIENCE.toSeconds() + " s");
            }
            unclaimed.add(next);
        }
    }

    /** Forgets the traps so far. */
    void clear() {
        traps.clear();
        unclaimed.clear();
    }

    @Override
    public <A extends Address> void processPdu(CommandResponderEvent<A> event) {
        if (event.getPDU().getType() == PDU.TRAP && community.equals(new OctetString(event.getSecurityName()))) {
            var _ = traps.offer(event.getPDU());
        }
    }

    @Override
    public void close() throws IOException {
        snmp.close();
    }
}
