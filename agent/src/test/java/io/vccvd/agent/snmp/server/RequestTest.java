package io.vccvd.agent.snmp.server;

import static io.vccvd.agent.snmp.Smi.below;
import static org.assertj.core.api.Assertions.assertThat;
import static org.snmp4j.mp.SnmpConstants.version1;
import static org.snmp4j.mp.SnmpConstants.version2c;

import com.sun.management.ThreadMXBean;
import io.vccvd.agent.snmp.Mib;
import io.vccvd.agent.snmp.Rows;
import io.vccvd.agent.snmp.Smi;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.store.Participant;
import io.vccvd.mibs.Snmpv2Mib;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.snmp4j.PDU;
import org.snmp4j.asn1.BER;
import org.snmp4j.asn1.BERInputStream;
import org.snmp4j.mp.SnmpConstants;
import org.snmp4j.smi.Counter64;
import org.snmp4j.smi.Integer32;
import org.snmp4j.smi.Null;
import org.snmp4j.smi.OID;
import org.snmp4j.smi.OctetString;
import org.snmp4j.smi.Variable;
import org.snmp4j.smi.VariableBinding;

/** RFC 3416's operations and RFC 3584's SNMPv1, on tables that the test declares. */
class RequestTest {
    private static final OID SMALL = new OID("1.3.9.1");
    private static final OID LARGE = new OID("1.3.9.2");
    private static final OID FLEETING = new OID("1.3.9.3");
    private static final OID FAULTY = new OID("1.2.9");
    private static final OID CONTACT = below(Snmpv2Mib.SYSTEM, 4, 0);
    private static final String WRITER = "secret";

    private static final NavigableMap<OID, Variable> SMALL_VALUES = new TreeMap<>();
    private static final AtomicInteger READS = new AtomicInteger();
    private static final AtomicInteger LOOKS = new AtomicInteger();
    private static final AtomicInteger FINISHED = new AtomicInteger();
    private static final AtomicInteger FAILURES = new AtomicInteger();
    private static volatile long answeringThread;
    private static TestAgent agent;
    private static DatagramSocket manager;
    private static int lastId;

    @BeforeAll
    static void start(@TempDir Path state) throws Exception {
        agent = new TestAgent(state);
        Mib mib = agent.server.mib();
        NavigableMap<Long, Long> rows = new TreeMap<>(Map.of(2L, 2L, 10L, 10L, 1L << 31, 31L));
        for (int column : List.of(1, 2, 3, 5)) {
            boolean wide = column == 3;
            mib.table(SMALL, Rows.numbered(rows)).column(column, row -> wide ? Smi.counter64(row) : Smi.unsigned(row));
            rows.forEach((index, row) ->
                    SMALL_VALUES.put(below(SMALL, column, index), wide ? Smi.counter64(row) : Smi.unsigned(row)));
        }
        mib.table(SMALL, Rows.listed(List.of())).constant(4, Smi.integer(0));
        mib.table(LARGE, Rows.listed(Collections.nCopies(10_000, 0))).column(1, _ -> {
            answeringThread = Thread.currentThread().threadId();
            return Smi.counter64(READS.incrementAndGet());
        });
        mib.table(
                        FLEETING,
                        Rows.listed(List.of(7)).map(row -> Optional.of(row).filter(_ -> LOOKS.incrementAndGet() == 1)))
                .column(1, Smi::integer)
                .writable(2, _ -> null, (request, _, _) -> request.afterCommit(FINISHED::incrementAndGet));
        mib.scalars(FAULTY, () -> 0).writable(1, _ -> fault(), (_, _, _) -> fault());
        agent.objects.datastore().enlist(Participant.observer(_ -> {
            if (FAILURES.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
                fault();
            }
        }));
        manager = new DatagramSocket(0, InetAddress.getLoopbackAddress());
        manager.setSoTimeout(60_000);
        manager.connect(agent.server.start());
    }

    private static Variable fault() {
        throw new IllegalStateException("thrown by the test");
    }

    @AfterAll
    static void stop() throws IOException {
        manager.close();
        agent.close();
    }

    private static void send(int version, String community, PDU pdu) throws IOException {
        pdu.setRequestID(new Integer32(++lastId));
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        new Integer32(version).encodeBER(fields);
        new OctetString(community).encodeBER(fields);
        pdu.encodeBER(fields);
        ByteArrayOutputStream message = new ByteArrayOutputStream();
        BER.encodeHeader(message, BER.SEQUENCE, fields.size());
        fields.writeTo(message);
        manager.send(new DatagramPacket(message.toByteArray(), message.size()));
    }

    private static PDU ask(int version, String community, PDU pdu) throws IOException {
        send(version, community, pdu);
        DatagramPacket packet = new DatagramPacket(new byte[65_535], 65_535);
        manager.receive(packet);
        BERInputStream in = new BERInputStream(ByteBuffer.wrap(packet.getData(), 0, packet.getLength()));
        BER.decodeHeader(in, new BER.MutableByte());
        BER.decodeInteger(in, new BER.MutableByte());
        BER.decodeString(in, new BER.MutableByte());
        PDU answer = new PDU();
        answer.decodeBER(in);
        assertThat(List.of(answer.getType(), answer.getRequestID().toInt())).containsExactly(PDU.RESPONSE, lastId);
        return answer;
    }

    private static PDU of(int type, List<OID> names) {
        return new PDU(type, names.stream().map(VariableBinding::new).toList());
    }

    private static PDU bulk(int singles, int repetitions, List<OID> names) {
        PDU pdu = of(PDU.GETBULK, names);
        pdu.setNonRepeaters(singles);
        pdu.setMaxRepetitions(repetitions);
        return pdu;
    }

    private static PDU set(VariableBinding... bindings) {
        return new PDU(PDU.SET, List.of(bindings));
    }

    private static void assertRefused(int version, String community, PDU pdu, int status, int index)
            throws IOException {
        PDU answer = ask(version, community, pdu);
        assertThat(List.of(answer.getErrorStatus(), answer.getErrorIndex())).containsExactly(status, index);
        assertThat(answer.getVariableBindings()).isEqualTo(pdu.getVariableBindings());
    }

    /** Gives the community {@code other} a view. */
    private static void giveView(String access, String subtrees) throws Exception {
        agent.edit(TestAgent.snmp("""
                <view nc:operation='replace'><name>v</name>%s</view>
                <community><name>o</name><secret>other</secret><access>%s</access><view>v</view></community>""".formatted(subtrees, access)));
    }

    @Test
    void readsGiveWhatTheRfcsSayUnderAnyView() throws Exception {
        Random random = new Random(15);
        for (int round = 0; round < 25; round++) {
            Map<OID, Boolean> subtrees = new HashMap<>();
            StringBuilder xml = new StringBuilder();
            for (boolean included : List.of(true, false)) {
                Stream.generate(() -> anyName(random, 0, 1, 2, 10))
                        .limit(included ? 4 : 2)
                        .distinct()
                        .forEach(root -> {
                            subtrees.put(root, included);
                            xml.append("<%1$s>%2$s</%1$s>".formatted(included ? "include" : "exclude", root));
                        });
            }
            giveView("read-only", xml.toString());
            NavigableMap<OID, Variable> visible = new TreeMap<>(SMALL_VALUES);
            visible.keySet()
                    .removeIf(name -> !subtrees.keySet().stream()
                            .filter(name::startsWith)
                            .max(Comparator.comparingInt(OID::size))
                            .map(subtrees::get)
                            .orElse(false));
            for (int request = 0; request < 20; request++) {
                checkReads(random, visible);
            }
        }
    }

    private static OID anyName(Random random, long... indexes) {
        OID name = below(SMALL, random.nextInt(7), indexes[random.nextInt(indexes.length)], 0);
        name.trim(random.nextInt(4));
        return name;
    }

    private static void checkReads(Random random, NavigableMap<OID, Variable> visible) throws IOException {
        List<OID> names = Stream.generate(() -> anyName(random, 0, 2, 10, 1L << 31, (1L << 32) - 1))
                .limit(random.nextInt(5))
                .toList();
        assertThat(ask(version2c, "other", of(PDU.GET, names)).getVariableBindings())
                .map(binding -> binding.isException() ? null : binding.getVariable())
                .isEqualTo(names.stream().map(visible::get).toList());
        assertThat(ask(version2c, "other", of(PDU.GETNEXT, names)).getVariableBindings())
                .isEqualTo(names.stream().map(name -> next(visible, name)).toList());

        int singles = random.nextInt(-1, 4);
        int repetitions = random.nextInt(-1, 9);
        int first = Math.clamp(singles, 0, names.size());
        List<VariableBinding> expected = new ArrayList<>();
        names.subList(0, first).forEach(name -> expected.add(next(visible, name)));
        List<OID> row = names.subList(first, names.size());
        for (int i = 0; i < repetitions; i++) {
            List<VariableBinding> found =
                    row.stream().map(name -> next(visible, name)).toList();
            expected.addAll(found);
            row = found.stream().allMatch(VariableBinding::isException)
                    ? List.of()
                    : found.stream().map(VariableBinding::getOid).toList();
        }
        assertThat(ask(version2c, "other", bulk(singles, repetitions, names)).getVariableBindings())
                .as("%d, %d, %s", singles, repetitions, names)
                .isEqualTo(expected);

        NavigableMap<OID, Variable> narrow = new TreeMap<>(visible);
        narrow.values().removeIf(Counter64.class::isInstance);
        for (int type : List.of(PDU.GET, PDU.GETNEXT)) {
            List<VariableBinding> answers = names.stream()
                    .map(name -> type == PDU.GET
                            ? new VariableBinding(name, narrow.getOrDefault(name, Null.noSuchObject))
                            : next(narrow, name))
                    .toList();
            long good = answers.stream().takeWhile(each -> !each.isException()).count();
            if (good < names.size()) {
                assertRefused(version1, "other", of(type, names), PDU.noSuchName, (int) good + 1);
            } else {
                assertThat(ask(version1, "other", of(type, names)).getVariableBindings())
                        .isEqualTo(answers);
            }
        }
    }

    private static VariableBinding next(NavigableMap<OID, Variable> values, OID name) {
        Map.Entry<OID, Variable> next = values.higherEntry(name);
        return next == null
                ? new VariableBinding(name, Null.endOfMibView)
                : new VariableBinding(next.getKey(), next.getValue());
    }

    @Test
    void aBulkRequestCostsNoMoreThanItsAnswer() throws IOException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        ask(version2c, WRITER, of(PDU.GETNEXT, List.of(LARGE)));
        for (PDU request : List.of(
                bulk(0, Integer.MAX_VALUE, List.of(LARGE)),
                bulk(0, Integer.MAX_VALUE, Collections.nCopies(6000, LARGE)),
                bulk(6000, 0, Collections.nCopies(6000, LARGE)))) {
            READS.set(0);
            long allocated = threads.getThreadAllocatedBytes(answeringThread);
            PDU answer = ask(version2c, WRITER, request);
            assertThat(PDU.getBERLength(answer.getVariableBindings())).isBetween(16_300, 16_384);
            assertThat(READS).hasValue(answer.size() + 1);
            assertThat(threads.getThreadAllocatedBytes(answeringThread) - allocated)
                    .isLessThan(20_000_000);
        }
    }

    @Test
    void rowsThatCannotBeSeenArePassedWithoutBeingRead() throws Exception {
        giveView("read-only", "<include>%s</include>".formatted(SMALL));
        READS.set(0);
        assertThat(ask(version2c, "other", of(PDU.GETNEXT, List.of(LARGE)))
                        .get(0)
                        .getVariable())
                .isEqualTo(Null.endOfMibView);
        assertThat(READS).hasValue(0);
        giveView("read-only", "<include>%s</include>".formatted(LARGE));
        assertRefused(version1, "other", of(PDU.GETNEXT, List.of(LARGE)), PDU.noSuchName, 1);
        assertThat(READS).hasValue(1);
        giveView("read-only", "<include>%s</include>".formatted(below(LARGE, 1, 9000)));
        assertThat(ask(version2c, "other", bulk(0, 25, List.of(LARGE))).getVariableBindings())
                .isEqualTo(List.of(
                        new VariableBinding(below(LARGE, 1, 9000), new Counter64(2)),
                        new VariableBinding(below(LARGE, 1, 9000), Null.endOfMibView)));
        assertThat(READS).hasValueLessThan(5);
    }

    @Test
    void aRowThatGoesWhileItIsReadIsAnsweredWhole() throws IOException {
        LOOKS.set(0);
        assertThat(ask(version2c, WRITER, of(PDU.GETNEXT, List.of(FLEETING))).get(0))
                .isEqualTo(new VariableBinding(below(FLEETING, 1, 1), Smi.integer(7)));
    }

    @Test
    void theFirstBindingAtFaultIsNamedAndNothingIsSet() throws Exception {
        VariableBinding good = new VariableBinding(CONTACT, new OctetString("never"));
        VariableBinding action = new VariableBinding(below(FLEETING, 2, 1), new Integer32(1));
        VariableBinding wrong = new VariableBinding(CONTACT, new Integer32(1));
        VariableBinding unknown = new VariableBinding(new OID("1.3.9.99.0"), new Integer32(1));
        VariableBinding fixed = new VariableBinding(below(SMALL, 1, 2), new Integer32(1));
        assertRefused(version2c, WRITER, set(good, action, wrong, unknown), PDU.wrongType, 3);
        assertRefused(version2c, WRITER, set(good, unknown, wrong), PDU.notWritable, 2);
        assertRefused(version2c, WRITER, set(action, fixed), PDU.notWritable, 2);
        assertRefused(version1, WRITER, set(good, wrong), PDU.badValue, 2);
        assertRefused(version1, WRITER, set(good, unknown), PDU.noSuchName, 2);
        giveView("read-write", "<include>%s</include>".formatted(Snmpv2Mib.SYSTEM));
        assertRefused(version2c, "other", set(good, action), PDU.noAccess, 2);
        assertRefused(version2c, "other", set(good, unknown), PDU.noAccess, 2);
        assertRefused(version2c, "other", set(wrong, action), PDU.wrongType, 1);
        giveView("read-only", "<include>%s</include>".formatted(Snmpv2Mib.SYSTEM));
        long misuses = agent.server.counter(SnmpConstants.snmpInBadCommunityUses);
        assertRefused(version2c, "other", set(good), PDU.noAccess, 1);
        assertRefused(version2c, "other", set(), PDU.noAccess, 0);
        assertThat(agent.server.counter(SnmpConstants.snmpInBadCommunityUses)).isEqualTo(misuses + 2);
        assertThat(agent.server.mib().get(CONTACT)).hasToString("");
        assertThat(FINISHED).hasValue(0);

        assertThat(ask(version2c, WRITER, set(action, action)).getErrorStatus()).isZero();
        assertThat(FINISHED).hasValue(2);
    }

    @Test
    void aFaultInAColumnIsAGenErrAndHoldsUpNoOtherWriter() throws Exception {
        assertRefused(version2c, WRITER, of(PDU.GET, List.of(CONTACT, below(FAULTY, 1, 0))), PDU.genErr, 0);
        assertRefused(version2c, WRITER, of(PDU.GETNEXT, List.of(CONTACT, FAULTY)), PDU.genErr, 0);
        assertRefused(version2c, WRITER, bulk(1, 5, List.of(CONTACT, FAULTY)), PDU.genErr, 0);
        assertRefused(version2c, WRITER, of(PDU.SET, List.of(below(FAULTY, 1, 0))), PDU.genErr, 0);
        giveView("read-only", "");
    }

    @Test
    void aCommitThatFailsIsUndoneAndSaysIfThatFailedToo() throws IOException {
        PDU set = set(
                new VariableBinding(below(FLEETING, 2, 1), new Integer32(1)),
                new VariableBinding(CONTACT, new OctetString("never")));
        int finished = FINISHED.get();
        FAILURES.set(1);
        assertRefused(version2c, WRITER, set, PDU.commitFailed, 2);
        FAILURES.set(2);
        assertRefused(version2c, WRITER, set, PDU.undoFailed, 0);
        assertThat(agent.server.mib().get(CONTACT)).hasToString("");
        assertThat(FINISHED).hasValue(finished);
    }

    @Test
    void anAnswerThatFitsNoDatagramIsTooBig() throws IOException {
        List<OID> names = Collections.nCopies(2000, below(Snmpv2Mib.SYSTEM, 1, 0));
        assertRefused(version1, WRITER, of(PDU.GET, names), PDU.tooBig, 0);
        PDU answer = ask(version2c, WRITER, of(PDU.GET, names));
        assertThat(List.of(answer.getErrorStatus(), answer.getErrorIndex(), answer.size()))
                .containsExactly(PDU.tooBig, 0, 0);
    }

    @Test
    void whatIsNoRequestIsCountedAndNotAnswered() throws IOException {
        long before = agent.server.counter(SnmpConstants.snmpUnknownPDUHandlers);
        for (int type : List.of(PDU.TRAP, PDU.INFORM, PDU.RESPONSE, PDU.REPORT)) {
            send(version2c, WRITER, of(type, List.of(CONTACT)));
        }
        send(version2c, "stranger", of(PDU.GET, List.of(CONTACT)));
        ask(version2c, WRITER, of(PDU.GET, List.of(CONTACT)));
        assertThat(agent.server.counter(SnmpConstants.snmpUnknownPDUHandlers)).isEqualTo(before + 4);
        assertThat(agent.server.counter(SnmpConstants.snmpInBadCommunityNames)).isOne();
    }
}
