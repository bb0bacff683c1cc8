package io.vccvd.agent.snmp.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.snmp.notify.Envelope;
import io.vccvd.agent.snmp.usm.Security;
import io.vccvd.agent.store.Configuration;
import io.vccvd.mibs.PwStdMib;
import io.vccvd.mibs.Snmpv2Mib;
import java.io.IOException;
import java.net.BindException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.PDU;
import org.snmp4j.ScopedPDU;
import org.snmp4j.asn1.BER;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.asn1.BEROutputStream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.mp.StatusInformation;
import org.snmp4j.security.USM;
import org.snmp4j.security.UsmTimeEntry;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.VariableBinding;

/** Requests over loopback, with IDs and sizes that a manager's library would not let a test choose. */
class SnmpServerTest {
    private static final OID CONTACT = Smi.below(Snmpv2Mib.SYSTEM, 4, 0);
    private static final OID SERVICES = Smi.below(Snmpv2Mib.SYSTEM, 7, 0);
    private static final OID BROKEN = new OID("1.2.9");
    private static final int ROW_STATUS = 44;
    private static final int CREATE_AND_WAIT = 5;

    private TestAgent agent;
    private DatagramSocket manager;
    private USM usm;
    private int lastLength;

    @BeforeEach
    void start(@TempDir Path state) throws Exception {
        agent = new TestAgent(state);
        agent.server.mib().scalars(BROKEN, () -> this).column(1, _ -> {
            throw new StackOverflowError("thrown by the test");
        });
        manager = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        manager.setSoTimeout(60_000);
        manager.connect(agent.server.start());
        Security security = new Security(agent.server.identity());
        security.setUsers(
                agent.objects.datastore().running().system().list("snmp/user").stream(),
                agent.server.identity().bytes());
        usm = security.usm();
    }

    @AfterEach
    void stop() throws IOException {
        manager.close();
        agent.close();
    }

    private static <P extends PDU> P fill(P pdu, int type, int id, List<VariableBinding> bindings) {
        pdu.setType(type);
        pdu.setRequestID(new Integer32(id));
        pdu.addAll(bindings);
        return pdu;
    }

    private static byte[] v2c(int type, int id, List<VariableBinding> bindings) throws IOException {
        return Envelope.sequence(new Integer32(1), new OctetString("secret"), fill(new PDU(), type, id, bindings));
    }

    /** Its msgID is always 1. */
    private static boolean isVersion3(byte[] message) throws IOException {
        BERInputStream in = new BERInputStream(ByteBuffer.wrap(message));
        BER.decodeHeader(in, new BER.MutableByte());
        return BER.decodeInteger(in, new BER.MutableByte()) == 3;
    }

    private byte[] v3(int type, int id, int maxSize, List<VariableBinding> bindings) throws IOException {
        ScopedPDU pdu = fill(new ScopedPDU(), type, id, bindings);
        pdu.setContextEngineID(usm.getLocalEngineID());
        BEROutputStream scoped = new BEROutputStream(ByteBuffer.allocate(pdu.getBERLength()));
        pdu.encodeBER(scoped);
        BEROutputStream message = new BEROutputStream();
        assertThat(usm.generateResponseMessage(
                        3,
                        Envelope.sequence(
                                new Integer32(1),
                                new Integer32(maxSize),
                                new OctetString(new byte[] {7}),
                                new Integer32(3)),
                        maxSize,
                        3,
                        usm.getLocalEngineID().getValue(),
                        new OctetString("nms").getValue(),
                        3,
                        new BERInputStream(scoped.rewind()),
                        usm.newSecurityStateReference(),
                        usm.newSecurityParametersInstance(),
                        message))
                .isZero();
        return message.getBuffer().array();
    }

    private void send(byte[] message) throws IOException {
        manager.send(new DatagramPacket(message, message.length));
    }

    private byte[] receiveBytes() throws IOException {
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        manager.receive(packet);
        lastLength = packet.getLength();
        return Arrays.copyOf(packet.getData(), lastLength);
    }

    private PDU receive() throws IOException {
        byte[] message = receiveBytes();
        BERInputStream in = new BERInputStream(ByteBuffer.wrap(message));
        PDU pdu = isVersion3(message) ? new ScopedPDU() : new PDU();
        if (pdu instanceof ScopedPDU) {
            Envelope envelope = Envelope.read(message);
            BEROutputStream plain = new BEROutputStream();
            assertThat(usm.processIncomingMsg(
                            3,
                            65_507,
                            envelope.usm(),
                            usm,
                            envelope.securityLevel(),
                            in,
                            null,
                            new OctetString(),
                            new OctetString(),
                            plain,
                            new Integer32(),
                            usm.newSecurityStateReference(),
                            new StatusInformation()))
                    .isZero();
            in = new BERInputStream(plain.rewind());
        } else {
            BER.decodeHeader(in, new BER.MutableByte());
            BER.decodeInteger(in, new BER.MutableByte());
            BER.decodeString(in, new BER.MutableByte());
        }
        pdu.decodeBER(in);
        return pdu;
    }

    private PDU ask(byte[] message) throws IOException {
        send(message);
        return receive();
    }

    private static List<VariableBinding> services(int times) {
        return Collections.nCopies(times, new VariableBinding(SERVICES));
    }

    private static List<VariableBinding> contact(String name) {
        return List.of(new VariableBinding(CONTACT, new OctetString(name)));
    }

    private static List<VariableBinding> drafts(int first, int count) {
        return IntStream.range(first, first + count)
                .mapToObj(index -> new VariableBinding(
                        Smi.below(PwStdMib.PW_ENTRY, ROW_STATUS, index), new Integer32(CREATE_AND_WAIT)))
                .toList();
    }

    @Test
    void anAnswerIsTooBigOnlyIfItIsLongerThanMsgMaxSize() throws IOException {
        assertThat(ask(v3(PDU.GET, 1, 484, services(21))).size()).isEqualTo(21);
        for (int count : List.of(24, 40, 1000)) {
            ask(v3(PDU.GET, 1, 65_507, services(count)));
            int needed = lastLength;
            assertThat(ask(v3(PDU.GET, 1, needed, services(count))).size()).isEqualTo(count);
            assertThat(ask(v3(PDU.GET, 1, needed - 1, services(count))).getErrorStatus())
                    .isEqualTo(PDU.tooBig);
        }
    }

    @Test
    void aBulkAnswerAndAnErrorFitMsgMaxSizeToo() throws IOException {
        assertThat(ask(v3(PDU.GETBULK, 1, 484, services(100))).getErrorStatus()).isZero();
        assertThat(lastLength).isLessThanOrEqualTo(484);
        assertThat(ask(v3(PDU.SET, 2, 484, contact("x".repeat(400)))).getErrorStatus())
                .isEqualTo(PDU.tooBig);
        assertThat(lastLength).isLessThanOrEqualTo(484);
    }

    @Test
    void otherEngineIdsAreReportedAsUnknownAndNoneIsRemembered() throws IOException {
        byte[] request = v3(PDU.GET, 1, 1400, services(1));
        byte[] engine = agent.server.identity().bytes();
        int at = IntStream.range(0, request.length)
                .filter(i -> Arrays.equals(request, i, i + engine.length, engine, 0, engine.length))
                .findFirst()
                .orElseThrow();
        for (int i = 1; i <= 20; i++) {
            byte[] stale = request.clone();
            stale[at + engine.length - 1] ^= (byte) i;
            VariableBinding report = ask(stale).get(0);
            assertThat(report.getOid()).isEqualTo(SnmpConstants.usmStatsUnknownEngineIDs);
            assertThat(report.getVariable().toInt()).isEqualTo(i);
            UsmTimeEntry remembered =
                    agent.server.security().usm().getTimeTable().getEntry(new OctetString(stale, at, engine.length));
            assertThat(remembered).isNull();
        }
    }

    @Test
    void anInformIsReportedAsHavingNoHandler() throws IOException {
        PDU report = ask(v3(PDU.INFORM, 9, 1400, services(1)));
        assertThat(report.getType()).isEqualTo(PDU.REPORT);
        assertThat(report.get(0).getOid()).isEqualTo(SnmpConstants.snmpUnknownPDUHandlers);
    }

    @Test
    void aGetWaitsForNoSetAndSetsWaitInOrderUpToALimit() throws Exception {
        agent.edit(TestAgent.pseudowires(1, 1, ""));
        // This is what a long commit does.
        try (var _ = agent.objects.datastore().prepare(TestAgent.OPERATOR, Configuration::root, List.of())) {
            send(v3(PDU.SET, 1, 1400, contact("first")));
            assertThat(ask(v3(PDU.GET, 1, 1400, services(1))).get(0).getOid()).isEqualTo(SERVICES);
            for (VariableBinding at = new VariableBinding(new OID("1.3")); !at.isException(); ) {
                at = ask(v2c(PDU.GETNEXT, 998, List.of(new VariableBinding(at.getOid()))))
                        .get(0);
            }
            for (int id = 2; id <= SetQueue.LIMIT; id++) {
                byte[] set = v2c(PDU.SET, id, contact("number " + id));
                send(set);
                send(set);
                assertThat(ask(v2c(PDU.GET, 999, services(1))).getRequestID().toInt())
                        .isEqualTo(999);
            }
            assertThat(ask(v2c(PDU.SET, 500, contact("one too many"))).getErrorStatus())
                    .isEqualTo(PDU.resourceUnavailable);
        }
        for (int id = 1; id <= SetQueue.LIMIT; id++) {
            PDU answer = receive();
            assertThat(List.of(answer.getRequestID().toInt(), answer.getErrorStatus()))
                    .containsExactly(id, 0);
        }
        assertThat(ask(v2c(PDU.GET, 600, contact(""))).get(0).getVariable()).hasToString("number 64");
    }

    @Test
    void theSameSetIsRunAgainOnceItHasBeenAnswered() throws IOException {
        for (int time = 0; time < 500; time++) {
            assertThat(ask(v2c(PDU.SET, 1, drafts(1, 1))).getErrorStatus())
                    .isEqualTo(time == 0 ? PDU.noError : PDU.inconsistentValue);
        }
    }

    @Test
    void oneSetCannotPassTheLimitOfWaitingRowsAndTheyExpire() throws IOException {
        assertThat(ask(v2c(PDU.SET, 1, drafts(1, 1023))).getErrorStatus()).isZero();
        PDU refused = ask(v2c(PDU.SET, 2, drafts(2000, 100)));
        assertThat(List.of(refused.getErrorStatus(), refused.getErrorIndex()))
                .containsExactly(PDU.resourceUnavailable, 2);
        assertThat(agent.get(PwStdMib.PW_ENTRY, ROW_STATUS, 2000)).isEqualTo(Null.noSuchInstance);
        assertThat(ask(v2c(PDU.SET, 3, drafts(2000, 1))).getErrorStatus()).isZero();

        agent.clock.step(Duration.ofHours(1));
        assertThat(ask(v2c(PDU.SET, 4, drafts(3000, 1))).getErrorStatus()).isEqualTo(PDU.resourceUnavailable);
        agent.clock.advance(Duration.ofMinutes(5));
        assertThat(ask(v2c(PDU.SET, 5, drafts(3000, 1024))).getErrorStatus()).isZero();
    }

    @Test
    void damagedRequestsAndAReaderThatThrowsFailAlone() throws IOException {
        send(v2c(PDU.GET, 1, List.of(new VariableBinding(Smi.below(BROKEN, 1, 0)))));
        Random random = new Random(14);
        List<byte[]> samples = List.of(v2c(PDU.GET, 1, services(2)), v3(PDU.GET, 1, 1400, services(2)));
        for (int id = 1000; id < 1500; id++) {
            byte[] sample = samples.get(id % 2);
            byte[] damaged =
                    Arrays.copyOf(sample, random.nextInt(4) == 0 ? random.nextInt(sample.length) : sample.length);
            if (damaged.length > 0) {
                damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
            }
            send(damaged);
            byte[] sound = v2c(PDU.SET, id, List.of());
            byte[] answer = v2c(PDU.RESPONSE, id, List.of());
            send(sound);
            List<byte[]> heard = new ArrayList<>(List.of(receiveBytes()));
            while (!Arrays.equals(heard.getLast(), answer)) {
                heard.add(receiveBytes());
            }
            assertThat(heard).hasSizeLessThanOrEqualTo(2);
        }
    }

    @Test
    void aPortInUseIsNamedAndCanBeTakenLater() throws IOException {
        InetSocketAddress taken = (InetSocketAddress) manager.getRemoteSocketAddress();
        try (SnmpServer second = new SnmpServer(taken, agent.server.identity(), agent.objects.datastore(), () -> {})) {
            assertThatThrownBy(second::start).isInstanceOf(BindException.class).hasMessage("Address already in use");
            agent.server.close();
            assertThat(second.start()).isEqualTo(taken);
        }
    }
}
