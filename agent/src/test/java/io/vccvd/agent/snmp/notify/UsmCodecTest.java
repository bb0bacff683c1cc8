package io.vccvd.agent.snmp.notify;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.snmp.usm.EngineIdentity;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.yang.data.Container;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.CommandResponder;
import org.snmp4j.CommandResponderEvent;
import org.snmp4j.MessageDispatcherImpl;
import org.snmp4j.MessageException;
import org.snmp4j.PDU;
import org.snmp4j.TransportStateReference;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.smi.Address;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.UdpAddress;
import org.snmp4j.transport.UdpTransportMapping;

/** Informs to SNMP4J's own message processing, with no socket between. */
class UsmCodecTest implements Link.Listener {
    private static final Notification INFORM = new Notification(SnmpConstants.coldStart, 0, List.of());

    private final List<String> heard = new ArrayList<>();
    private EngineIdentity identity;
    private Container user;
    private Codec codec;

    @BeforeEach
    void configure(@TempDir Path state) throws Exception {
        try (TestAgent agent = new TestAgent(state)) {
            agent.edit(TestAgent.snmp("<target><name>t</name><user>nms</user></target>"));
            Container snmp = agent.objects.datastore().running().system().child("snmp");
            Target target = Target.of(
                    snmp.list("target").get("t").orElseThrow(),
                    true,
                    snmp.list("user").get("nms").orElseThrow());
            identity = agent.server.identity();
            user = target.credential();
            codec = new UsmCodec(target, agent.server.security());
        }
    }

    @Override
    public void acknowledged(int requestId) {
        heard.add("acknowledged " + requestId);
    }

    @Override
    public void synchronised() {
        heard.add("synchronised");
    }

    @Override
    public void refused(String why) {
        heard.add(why);
    }

    private List<String> exchange(Manager manager, int requestId, boolean retry) throws IOException {
        heard.clear();
        for (byte[] message : codec.encode(requestId, INFORM, retry)) {
            codec.decode(manager.answer(message)).accept(this);
        }
        return heard;
    }

    private Manager known(String engine, int boots) throws IOException {
        Manager manager = new Manager(engine, boots);
        assertThat(exchange(manager, 1, false)).containsExactly("synchronised");
        assertThat(exchange(manager, 1, false)).as("its time").containsExactly("synchronised");
        assertThat(exchange(manager, 1, false)).containsExactly("acknowledged 1");
        return manager;
    }

    @Test
    void aNewEngineOrALowerBootCountIsLearnedFromTheReport() throws IOException {
        known("first engine", 5);
        known("second engine", 5);
        Manager forgetful = new Manager("second engine", 1);
        assertThat(exchange(forgetful, 2, false)).containsExactly("synchronised");
        assertThat(exchange(forgetful, 2, false)).containsExactly("acknowledged 2");
    }

    @Test
    void aRetryAlsoAsksForTheEngineInCaseANewOneStaysSilent() throws IOException {
        known("first engine", 5);
        heard.clear();
        codec.decode(new Manager("second engine", 1)
                        .answer(codec.encode(2, INFORM, true).getFirst()))
                .accept(this);
        assertThat(heard).containsExactly("synchronised");
        assertThat(Envelope.read(codec.encode(2, INFORM, true).getFirst()).usm().getAuthoritativeEngineID())
                .isEmpty();
    }

    @Test
    void aReplayedReportDoesNotBringAnOldEngineBack() throws IOException {
        byte[] old = new Manager("old engine", 1)
                .answer(codec.encode(1, INFORM, false).getFirst());
        Manager manager = known("new engine", 1);
        codec.decode(old).accept(this);
        assertThat(exchange(manager, 2, false)).containsExactly("acknowledged 2");
    }

    @Test
    void aDamagedAnswerAcknowledgesNothing() throws IOException {
        Manager manager = known("an engine", 1);
        byte[] answer = manager.answer(codec.encode(7, INFORM, false).getFirst());
        Random random = new Random(14);
        heard.clear();
        int unreadable = 0;
        for (int time = 0; time < 2000; time++) {
            byte[] damaged = answer.clone();
            damaged[random.nextInt(damaged.length)] ^= (byte) (1 + random.nextInt(255));
            try {
                codec.decode(damaged).accept(this);
            } catch (IOException | RuntimeException _) {
                unreadable++;
            }
        }
        assertThat(unreadable).isBetween(1, 1000);
        assertThat(heard).noneMatch(call -> call.startsWith("acknowledged"));
    }

    /** An engine that acknowledges informs. */
    private final class Manager extends UdpTransportMapping implements CommandResponder {
        private final MessageDispatcherImpl dispatcher;
        private byte[] answer = new byte[0];

        Manager(String engine, int boots) {
            super(new UdpAddress(InetAddress.getLoopbackAddress(), 162));
            Security security = new Security(identity);
            security.usm().setLocalEngine(new OctetString(engine), boots, 1000);
            security.usm().getTimeTable().addEntry(security.usm().getTimeTable().getLocalTime());
            security.setUsers(Stream.of(user), new OctetString(engine).getValue());
            dispatcher = security.newDispatcher();
            dispatcher.addTransportMapping(this);
            dispatcher.addCommandResponder(this);
        }

        byte[] answer(byte[] message) {
            dispatcher.processMessage(
                    this,
                    udpAddress,
                    ByteBuffer.wrap(message),
                    new TransportStateReference(this, udpAddress, null, null, null, false, null));
            return answer;
        }

        @Override
        public <A extends Address> void processPdu(CommandResponderEvent<A> event) {
            event.getPDU().setType(PDU.RESPONSE);
            try {
                dispatcher.returnResponsePdu(
                        3,
                        3,
                        event.getSecurityName(),
                        event.getSecurityLevel(),
                        event.getPDU(),
                        1400,
                        event.getStateReference(),
                        new StatusInformation());
            } catch (MessageException e) {
                throw new AssertionError(e);
            }
        }

        @Override
        public void sendMessage(
                UdpAddress to, byte[] message, TransportStateReference state, long timeout, int retries) {
            answer = message;
        }

        @Override
        public void listen() {}

        @Override
        public void close() {}
    }
}
