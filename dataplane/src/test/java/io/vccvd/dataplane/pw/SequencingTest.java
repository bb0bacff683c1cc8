package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.forward.SequenceField;
import io.vccvd.dataplane.forward.SequenceNumbers;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.IpAddress;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** RFC 4385 §4, and RFC 3931 §4.6 with its appendix C. */
class SequencingTest {
    private static final String HEADER = "020000000002020000000001" + "88b5";
    private static final String FRAME = HEADER + "ab".repeat(46);
    private static final Interworking ON = new Interworking(true, 8, false);
    private static final CircuitConfig PORT = new CircuitConfig("ac", false, OptionalInt.empty());

    private final VirtualTime time = new VirtualTime(1);

    private TestEdge edge(boolean mpls, Interworking settings) {
        TestEdge edge = new TestEdge(
                time, "192.0.2.1", "192.0.2.2", mpls ? new Transport.MplsUdp(6635, 6635) : new Transport.L2tpIp());
        Setup setup = mpls ? new Setup.StaticMpls(1001, 1001) : new Setup.StaticL2tp(9, 9, "", "");
        edge.configure(
                PseudowireConfig.builder("blue", "t", 100, setup).circuit(PORT).interworking(settings));
        return edge;
    }

    /** Sends frames with these words, in hex, and returns the words of those that reach the circuit. A "-" is a second's pause. */
    private String deliver(TestEdge edge, String words) {
        List<String> delivered = new ArrayList<>();
        for (String word : words.split(" ", -1)) {
            if (word.equals("-")) {
                time.advanceMillis(1000);
                continue;
            }
            edge.toCustomer.clear();
            edge.receive((edge.pseudowire.config().setup().isMpls() ? "003e91ff" : "00000009")
                    + "0".repeat(8 - word.length())
                    + word
                    + FRAME);
            edge.toCustomer.forEach(_ -> delivered.add(word));
        }
        return String.join(" ", delivered);
    }

    @ParameterizedTest
    @CsvSource({
        "true, 1 2 5 3 4 6 6, 1 2 5 6",
        "true, 5 0 4 0 6, 5 0 0 6",
        "true, fffe ffff 1 ffff 2, fffe ffff 1 2",
        "true, 1 8002 8001, 1 8001",
        "true, 8001 3 2, 8001 2",
        "true, 0fc00005 0fc00004, 0fc00005",
        "true, 64 1 2 3 4 5 6 7 8 9, 64 8 9",
        "true, 64 1 2 3 4 65 5 6 7 8 66, 64 65 66",
        "true, 64 9 9 9 9 9 9 9 9 9, 64",
        "true, 64 - 1 2, 64 1 2",
        "true, 64 - 63 62, 64",
        "true, 1 2 3 - 1 4, 1 2 3 4",
        "false, 40000000 40000002 40000001 40000002, 40000000 40000002",
        "false, 40ffffff 40000000 40ffffff, 40ffffff 40000000",
        "false, 40000000 40800001 40800000, 40000000 40800000",
        "false, 40000005 3 0 40000006, 40000005 3 0 40000006",
        "false, 40000064 - 40000000 40000001, 40000064 40000000 40000001"
    })
    void lateFramesAreDroppedUntilTheyShowThatThePeerCountsAfresh(boolean mpls, String sent, String delivered) {
        TestEdge edge = edge(mpls, ON);
        assertThat(deliver(edge, sent)).isEqualTo(delivered);
        long dropped =
                Stream.of(sent.split(" ")).filter(word -> !word.equals("-")).count() - delivered.split(" ").length;
        assertThat(edge.pseudowire.counters().get(Discard.OUT_OF_ORDER)).isEqualTo(dropped);
        assertThat(edge.pseudowire.counters().get(Counter.ERRORS_IN)).isEqualTo(dropped);
    }

    @Test
    void theThresholdChangesInPlace() {
        TestEdge edge = edge(true, ON);
        deliver(edge, "64");
        edge.configure(PseudowireConfig.builder("blue", "t", 100, new Setup.StaticMpls(1001, 1001))
                .circuit(PORT)
                .interworking(new Interworking(true, 2, false)));
        assertThat(deliver(edge, "5 6")).isEqualTo("6");
    }

    @Test
    void withoutTheSettingNumbersAreNeitherSentNorChecked() {
        TestEdge edge = edge(true, Interworking.DEFAULT);
        assertThat(deliver(edge, "5 4 4")).isEqualTo("5 4 4");
        edge.fromCustomer(FRAME);
        assertThat(edge.lastSent()).isEqualTo("003e91ff00000000" + FRAME);
    }

    @ParameterizedTest
    @CsvSource({"CONTROL_WORD, 65535, 00000001, 0000ffff", "SUBLAYER, 16777216, 40000000, 40ffffff"})
    void numbersStartAndWrapAsTheRfcsSay(SequenceField field, int period, String first, String last) {
        SequenceNumbers sequence = new SequenceNumbers(field, false);
        ByteBuf frame = Unpooled.wrappedBuffer(HexFormat.of().parseHex(FRAME));
        assertThat(sequence.wordFor(frame)).isEqualTo(HexFormat.fromHexDigits(first));
        for (int i = 2; i < period; i++) {
            sequence.wordFor(frame);
        }
        assertThat(List.of(sequence.wordFor(frame), sequence.wordFor(frame)))
                .containsExactly(HexFormat.fromHexDigits(last), HexFormat.fromHexDigits(first));
    }

    @Test
    void oamThatOvertakesFramesTakesNoPartInTheirSequence() {
        TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");
        a.configure(TestEdge.blue(false, 1, 16).circuit(PORT).interworking(ON));
        b.configure(TestEdge.blue(true, 1, 16).circuit(PORT).interworking(ON));
        List<byte[]> frames = new ArrayList<>();
        for (int step = 1; step <= 100; step++) {
            a.fromCustomer(FRAME);
            assertThat(a.lastSent()).isEqualTo("003ea1ff%08x".formatted(step) + FRAME);
            frames.add(a.sent.removeLast());
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(50);
        }
        frames.forEach(b::receive);
        assertThat(b.pseudowire.status().bfd().orElseThrow().state()).isEqualTo(BfdState.UP);
        assertThat(b.toCustomer).hasSize(100);
        assertThat(b.discards()).isEmpty();
    }

    @Property(seed = "1", tries = 100)
    void theCircuitSeesNoFrameLateOrTwiceAndARestartCostsFewerThanTheThreshold(@ForAll long seed) {
        new SequencingTest().shuffleAndRestart(new Random(seed));
    }

    private void shuffleAndRestart(Random random) {
        boolean mpls = random.nextBoolean();
        TestEdge sender = edge(mpls, ON);
        TestEdge receiver = edge(mpls, ON);
        int bursts = random.nextInt(1, 40);
        for (int burst = 0; burst < bursts; burst++) {
            for (int i = 0; i < 6; i++) {
                sender.fromCustomer(HEADER + "%092x".formatted(6 * burst + i));
            }
            List<byte[]> packets = new ArrayList<>(sender.sent);
            sender.sent.clear();
            packets.set(random.nextInt(6), packets.get(random.nextInt(6)));
            Collections.shuffle(packets, random);
            packets.forEach(receiver::receive);
        }
        assertThat(receiver.toCustomer)
                .hasSizeGreaterThanOrEqualTo(bursts)
                .isSorted()
                .doesNotHaveDuplicates();

        receiver.toCustomer.clear();
        TestEdge restarted = edge(mpls, ON);
        IntStream.range(0, 20).forEach(_ -> restarted.fromCustomer(FRAME));
        restarted.carryTo(receiver);
        assertThat(receiver.toCustomer).hasSizeGreaterThanOrEqualTo(13);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aNumberedFrameAllocatesNothingOnItsWayOutOrInOrWhenItIsLate(boolean mpls) {
        ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
        InetAddress address = InetAddress.ofLiteral("192.0.2.1");
        IpAddress source = IpAddress.of(address);
        Demultiplexer port =
                mpls ? new MplsDemultiplexer(edge) : new L2tpDemultiplexer(edge, false, (_, _, _) -> null, () -> 0);
        Link backTwice = link(packet -> {
            port.receive(packet, source.high(), source.low());
            port.receive(packet.readerIndex(0), source.high(), source.low());
        });
        Transport transport = mpls ? new Transport.MplsUdp(6635, 6635) : new Transport.L2tpIp();
        Circuit circuit = new Circuit(edge, link(_ -> {}), (_, _) -> {});
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        Pseudowire pseudowire = new Pseudowire(edge);
        pseudowire.configure(
                edge(mpls, ON).pseudowire.config(),
                new Tunnel(new TunnelConfig("t", address, address, transport), backTwice, port, Optional.empty()),
                circuit);

        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        ByteBuf frame = Unpooled.wrappedBuffer(HexFormat.of().parseHex(FRAME));
        // Linking and compiling allocate a little, so the best round counts.
        assertThat(LongStream.range(0, 10)
                        .map(_ -> {
                            long before = threads.getCurrentThreadAllocatedBytes();
                            for (int i = 0; i < 1000; i++) {
                                circuit.receive(frame);
                            }
                            return threads.getCurrentThreadAllocatedBytes() - before;
                        })
                        .min())
                .hasValue(0);
        assertThat(pseudowire.counters().get(Counter.PACKETS_IN)).isEqualTo(10_000);
        assertThat(pseudowire.counters().get(Discard.OUT_OF_ORDER)).isEqualTo(10_000);
    }

    private static Link link(Consumer<ByteBuf> frames) {
        ByteBuf buffer = Unpooled.buffer();
        return new Link() {
            @Override
            public ByteBuf begin() {
                return buffer.clear();
            }

            @Override
            public void send(int tos, Consumer<Discard> refused) {}

            @Override
            public void sendFrame(Consumer<Discard> refused) {
                frames.accept(buffer);
            }
        };
    }
}
