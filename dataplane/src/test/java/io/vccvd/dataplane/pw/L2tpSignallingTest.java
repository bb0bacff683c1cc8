package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class L2tpSignallingTest {
    private static final Transport UDP = new Transport.L2tpUdp(1701, 1701);
    /** A request's AVPs: the peer's session 9, Ethernet, Remote End ID 100, active. */
    private static final String CALL =
            "800a0000003f00000009 800a0000004000000000 8008000000440005 800a0000004200000064 8008000000470003";

    private static final String SUBLAYER = "8008000000450001";
    private static final String VCCV = "0008000000600111";

    private final VirtualTime time = new VirtualTime(1);
    private TestEdge a = edge(true, "");
    private TestEdge b = edge(false, "");
    private String connectionId = "00000000";
    private int ns;

    private TestEdge edge(boolean first, String secret) {
        ControlSettings control = new ControlSettings(
                Optional.of(secret).filter(text -> !text.isEmpty()), first, first, Duration.ofSeconds(10));
        return new TestEdge(time, first ? "192.0.2.1" : "192.0.2.2", first ? "192.0.2.2" : "192.0.2.1", UDP, control);
    }

    private static PseudowireConfig.Builder call(int pwId, int cvMask) {
        return PseudowireConfig.builder("pw" + pwId, "t", pwId, new Setup.L2tp())
                .capabilities(new Capabilities(1, cvMask));
    }

    private void run(int millis) {
        for (int elapsed = 0; elapsed < millis; elapsed += 10) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(10);
        }
    }

    @Property(seed = "1", tries = 60)
    void itComesUpThroughLossDuplicationAndReordering(@ForAll long seed) {
        new L2tpSignallingTest().survive(new Random(seed));
    }

    private void survive(Random random) {
        String secret = random.nextBoolean() ? "sesame" : "";
        a = edge(true, secret);
        b = edge(false, secret);
        List<Pseudowire> all = new ArrayList<>();
        IntStream.range(1, 6)
                .forEach(id -> Stream.of(a, b)
                        .forEach(end -> all.add(end.addAnother(call(id, 1).build()))));
        List<Runnable> inFlight = new ArrayList<>();
        for (int step = 0;
                step < 6000
                        && !all.stream()
                                .allMatch(pseudowire -> pseudowire.status().isUp());
                step++) {
            for (TestEdge from : List.of(a, b)) {
                while (!from.sent.isEmpty()) {
                    byte[] packet = from.sent.remove();
                    int copies = random.nextInt(5) == 0 ? 0 : random.nextInt(5) == 0 ? 2 : 1;
                    inFlight.addAll(Collections.nCopies(copies, () -> (from.equals(a) ? b : a).receive(packet)));
                }
            }
            Collections.shuffle(inFlight, random);
            while (!inFlight.isEmpty() && random.nextInt(5) > 0) {
                inFlight.removeLast().run();
            }
            time.advanceMillis(50);
        }
        for (int i = 0; i < all.size(); i += 2) {
            assertThat(all.get(i).status().selection().cvTypes()).containsExactly(CvType.ICMP_PING);
            assertThat(all.get(i).status().outbound())
                    .isEqualTo(all.get(i + 1).status().inbound());
        }
    }

    @Test
    void bfdNeverCarriesStatusAndACircuitFaultGoesInAnSli() {
        a.configure(call(100, 0x3D).circuit(new CircuitConfig("ac", false, OptionalInt.empty())));
        b.configure(call(100, 0x35));
        run(3000);
        assertThat(b.pseudowire.status().selection().cvTypes())
                .containsExactlyInAnyOrder(CvType.ICMP_PING, CvType.BFD_ACH);
        assertThat(b.pseudowire.status().isUp()).isTrue();
        a.circuit.setState(InterfaceState.ABSENT);
        run(50);
        assertThat(b.pseudowire.status().remoteFaults().inCircuit()).isTrue();
    }

    @Test
    void aPeerThatRestartsIsBackAtOnceAndOneThatDiesIsNoticed() {
        a.configure(call(100, 1));
        b.configure(call(100, 1));
        run(1000);
        b = edge(false, "");
        b.configure(call(100, 1));
        run(500);
        assertThat(a.pseudowire.status().outbound())
                .isNotZero()
                .isEqualTo(b.pseudowire.status().inbound());
        time.advanceMillis(85_000);
        assertThat(a.pseudowire.status().downReason()).contains(DownReason.SIGNALLING_DOWN);
    }

    @ParameterizedTest
    @CsvSource({"sesame, barley", "sesame, ''"})
    void differentSecretsAreCountedAndExplained(String ours, String theirs) {
        a = edge(true, ours);
        b = edge(false, theirs);
        a.configure(call(100, 1));
        b.configure(call(100, 1));
        run(3000);
        assertThat(a.discards()).containsExactly(Discard.CONTROL_AUTHENTICATION);
        assertThat(a.pseudowire.status().negotiation().detail()).contains("secret");
    }

    /** Plays the peer's side from the figures of RFC 3931, and returns what was sent in answer. */
    private String say(int type, int nr, String avps) {
        return sayBody(nr, ("800800000000%04x".formatted(type) + avps).replace(" ", ""));
    }

    private String sayBody(int nr, String body) {
        a.sent.clear();
        a.receive("c803%04x%s%04x%04x%s".formatted(12 + body.length() / 2, connectionId, ns++, nr, body));
        time.advanceMillis(5);
        return a.sent.stream().map(HexFormat.of()::formatHex).collect(Collectors.joining(" "));
    }

    private void connect() {
        a.configure(call(100, 0x11));
        time.advanceMillis(5);
        connectionId = say(1, 0, "800e000000050000000000000000 800a0000003d00000007 80080000003e0005")
                .replaceFirst(".*800a0000003d(.{8}).*", "$1");
        assertThat(say(3, 1, "")).as("an ICRQ").contains("800800000000000a", SUBLAYER, VCCV);
    }

    @ParameterizedTest
    @CsvSource({
        "7, " + SUBLAYER + VCCV + ", 8008000000000008.*0008000000600111.*8008000000000009.*",
        "10, " + SUBLAYER + VCCV + ", 800800000000000b.*0008000000600111.*",
        "10, " + VCCV + ", 800800000000000e.*0000000100020003.*",
        "10, 800600000fff, 800800000000000e.*0000000100020008.*",
        "10, 80070000004501, 800800000000000e.*0000000100020002.*",
        "10, 000600000fff, 800800000000000b.*",
        "10, 80ff00000fff00, 800800000000000e.*0000000100020002.*",
        "10, 80, 800800000000000e.*0000000100020002.*",
        "10, 000200000fff" + SUBLAYER + ", 800800000000000e.*0000000100020002.*",
        "10, 00ff00000fff00, 800800000000000b.*",
        "10, 0000, 800800000000000b.*"
    })
    void aRequestIsAnsweredOrCostsOnlyItsSession(int type, String avps, String answer) {
        connect();
        assertThat(say(type, 2, CALL + "800e000000050000000000000000" + avps)).matches(".*" + answer);
        assertThat(a.peers.all()).singleElement().matches(Peers.Peer::up);
    }

    @Test
    void aRequestThatBreaksOffBeforeItNamesAPseudowireIsRefusedForItsLength() {
        connect();
        assertThat(say(10, 2, CALL.replace("8008000000440005", "83ff000000440005")))
                .matches(".*800800000000000e.*0000000100020002.*800a0000004000000009");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"80ff000000000006", "800900000000000600", "8008000000470001", "8008000000000006000200000fff0000"
            })
    void aMessageWithoutAReadableTypeOrAHelloWithABrokenOptionIsOnlyAcknowledged(String body) {
        connect();
        assertThat(sayBody(2, body)).isEqualTo("c803000c0000000700020003");
        assertThat(a.peers.all()).singleElement().matches(Peers.Peer::up);
    }

    @Test
    void aHelloWithABrokenMandatoryAvpStopsTheConnectionAndSaysWhy() {
        connect();
        assertThat(say(6, 2, "80ff00000fff")).matches("c803.{16}00038008000000000004.*0000000100020002.*");
    }

    @Test
    void aSublayerMayBeAskedForInTheIccn() {
        connect();
        String session = say(10, 2, CALL + "800e000000050000000000000000").replaceFirst(".*800a0000003f(.{8}).*", "$1");
        say(12, 3, "800a0000003f00000009 800a00000040" + session + SUBLAYER);
        assertThat(a.pseudowire.status().negotiation().terms().orElseThrow().sendsControlWord())
                .isTrue();
    }

    @Property(seed = "1", tries = 300)
    void noDamagedSessionMessageEndsTheConnection(@ForAll long seed) {
        new L2tpSignallingTest().damage(new Random(seed));
    }

    private void damage(Random random) {
        connect();
        for (int round = 0; round < 10; round++) {
            byte[] avps =
                    HexFormat.of().parseHex((CALL + "800e000000050000000000000000" + SUBLAYER + VCCV).replace(" ", ""));
            avps[random.nextInt(avps.length)] = (byte) random.nextInt();
            int type = List.of(7, 8, 10, 11, 12, 14, 16).get(random.nextInt(7));
            assertThat(say(type, 2, HexFormat.of().formatHex(avps))).matches(".*c803.{16}%04x.*".formatted(ns));
        }
        assertThat(a.peers.all()).singleElement().matches(Peers.Peer::up);
    }
}
