package io.vccvd.agent.managed.action;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.agent.store.Origin;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.Probe.Outcome;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.schema.Schema;
import io.vccvd.yang.schema.SchemaNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The whole action on a static pseudowire without BFD, in virtual time. Each test decides the fate of every probe. */
@Timeout(60)
class VerifyActionTest {
    private static final int FULL_SIZE = 1514;

    private static TestAgent agent;

    private final ManualClock clock = new ManualClock();

    /** How many probes of each ping are sent. One that is cut short never ends by itself. */
    private int sentOfEach = Integer.MAX_VALUE;

    private boolean waiting;

    /** The probes so far that had the label's usual TTL. */
    private int probes;

    private interface Network {
        Outcome carry(PingRequest ping, int size);
    }

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory);
        agent.edit(TestAgent.pseudowires(1, 1, "<vccv><cv-types>icmp-ping lsp-ping</cv-types></vccv>"));
    }

    @AfterAll
    static void stop() throws IOException {
        agent.close();
    }

    private Container verify(Network network) throws DataException {
        Prober.Pings pings = (_, ping, labelTtl, listener) -> {
            List<Integer> sizes = ping.sizes().stream()
                    .flatMap(size -> Collections.nCopies((int) ping.count(), size).stream())
                    .toList();
            for (int size : sizes.subList(0, Math.min(sentOfEach, sizes.size()))) {
                probes += labelTtl > 1 ? 1 : 0;
                listener.probed(new Probe(probes, size, network.carry(ping, size), Duration.ZERO, 0));
            }
            waiting = sizes.size() > sentOfEach;
            if (!waiting) {
                listener.ended(Optional.empty());
            }
            return () -> waiting = false;
        };
        Actions.Caller caller = new Actions.Caller() {
            @Override
            public Origin origin() {
                return Origin.AGENT;
            }

            @Override
            public boolean isWaiting() {
                clock.jump(Duration.ofSeconds(waiting ? 1 : 0));
                return true;
            }

            @Override
            public void tell(Container notification) {
                throw new AssertionError(notification);
            }
        };
        SchemaNode action =
                Schema.get().node(Pseudowires.LIST).operation("verify").orElseThrow();
        Container input =
                Container.builder(action.child("input")).set("timeout", 5000).build();
        Container.Builder output = Container.builder(action.child("output"));
        new VerifyAction(agent.objects.pseudowires(), agent.objects.engine(), pings, new VlanTraffic(), clock)
                .run(List.of("p1"), input, output, caller);
        return output.build();
    }

    private static List<String> lines(Container report, String result) {
        return report.list("check").stream()
                .filter(check -> check.text("result").equals(result))
                .map(check ->
                        check.text("name") + " " + check.optional("cause").orElse("-") + ": " + check.text("detail"))
                .toList();
    }

    private static void assertFails(Container report, String start, String words) {
        assertThat(lines(report, "fail"))
                .singleElement()
                .asString()
                .startsWith(start + ":")
                .contains(words);
    }

    private static Outcome lostIf(boolean lost) {
        return lost ? Outcome.TIMEOUT : Outcome.SUCCESS;
    }

    /** The first 20 are LSP pings and the next 20 ICMP. */
    @ParameterizedTest
    @CsvSource({"5, 45", "25, 45", "5, 99"})
    void aLossOfEitherTypeThatComesAgainFails(int first, int second) throws DataException {
        assertFails(verify((_, _) -> lostIf(probes == first || probes == second)), "ping loss", "2 of");
    }

    @Test
    void aPeerThatLimitsTheRateOfItsAnswersIsNoFault() throws DataException {
        Container report = verify((ping, _) -> lostIf(ping.interval().toMillis() < 100 && probes % 2 == 0));
        assertThat(lines(report, "fail")).isEmpty();
        assertThat(lines(report, "pass")).anyMatch(line -> line.startsWith("ping"));
    }

    @Test
    void aPathThatIsCutBetweenTheTwoTypesIsNoMismatchOfTypes() throws DataException {
        assertFails(verify((_, _) -> lostIf(probes > 20)), "ping loss", "40 of 60");
    }

    @Test
    void aTypeThatIsNeverAnsweredOnASoundPathIsAMismatch() throws DataException {
        assertFails(
                verify((ping, _) -> lostIf(ping.type().orElseThrow() == CvType.ICMP_PING)),
                "settings vccv-type-mismatch",
                "does not answer icmp-ping");
    }

    @Test
    void aShortOutageIsNoSmallMtu() throws DataException {
        assertFails(verify((_, _) -> lostIf(probes > 40 && probes <= 45)), "full-size-frame loss", "5 pings");
    }

    @ParameterizedTest
    @CsvSource({"100, which is 1 short", "20, and smaller ones cross"})
    void theShortfallIsGivenOnlyIfEverySizeWasTried(int sent, String words) throws DataException {
        sentOfEach = sent;
        assertFails(verify((_, size) -> lostIf(size >= FULL_SIZE)), "full-size-frame core-mtu-too-small", words);
    }

    @Test
    void pingsThatNeverLeaveAreNotBlamedOnThePeer() throws DataException {
        assertFails(verify((_, _) -> Outcome.NOT_SENT), "setup tunnel-down", "no ping could leave");
    }

    @Test
    void itEndsWithinThirtySecondsAndWhatItHadNoTimeForDoesNotPass() throws DataException {
        sentOfEach = 3;
        long start = clock.nanos();
        Container report = verify((_, _) -> lostIf(probes == 1 || probes == 4));
        assertThat(Duration.ofNanos(clock.nanos() - start)).isBetween(Duration.ofSeconds(29), Duration.ofSeconds(30));
        assertThat(report.text("verdict")).isEqualTo("incomplete");
        assertThat(lines(report, "cannot-be-tested"))
                .anyMatch(line -> line.matches("ping .*the time.*"))
                .anyMatch(line -> line.matches("full-size-frame .*the time.*"));
    }

    @ParameterizedTest
    @CsvSource({"777, 1, receive wrong-label, sends label 777", "888, 10, ping no-reply, much with label 888"})
    void aStrayLabelIsTheCauseOnlyIfItComesInStepWithThePings(int label, int packets, String start, String words)
            throws DataException {
        Container report = verify((_, _) -> {
            sendAsPeer(label, packets);
            return Outcome.TIMEOUT;
        });
        assertFails(report, start, words);
    }

    /** Returns when the engine has counted them. */
    private static void sendAsPeer(int label, int packets) {
        TunnelConfig tunnel = agent.pseudowire("p1").status().tunnel();
        byte[] packet = HexFormat.of().parseHex("%05x1ff00000000".formatted(label));
        long expected = agent.objects.engine().totals().get(Discard.UNKNOWN_LABEL) + packets;
        try (DatagramSocket socket = new DatagramSocket(0, tunnel.remoteAddress())) {
            for (int i = 0; i < packets; i++) {
                socket.send(new DatagramPacket(packet, packet.length, tunnel.localAddress(), 6635));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        while (agent.objects.engine().totals().get(Discard.UNKNOWN_LABEL) < expected
                && !Thread.currentThread().isInterrupted()) {
            LockSupport.parkNanos(100_000);
        }
    }
}
