package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpBench.PEER;
import static io.vccvd.dataplane.ldp.LdpBench.addressList;
import static io.vccvd.dataplane.ldp.LdpBench.base;
import static io.vccvd.dataplane.ldp.LdpBench.helping;
import static io.vccvd.dataplane.ldp.LdpBench.hostFec;
import static io.vccvd.dataplane.ldp.LdpBench.ipv4;
import static io.vccvd.dataplane.ldp.LdpBench.label;
import static io.vccvd.dataplane.ldp.LdpBench.packed;
import static io.vccvd.dataplane.ldp.LdpBench.pwFec;
import static io.vccvd.dataplane.ldp.LdpBench.restarts;
import static io.vccvd.dataplane.ldp.LdpBench.transport;
import static io.vccvd.dataplane.ldp.LdpBench.with;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.LdpNeighbours.Restart;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Tunnel;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Helping a neighbour to restart (RFC 3478 §3.3). Our limits are 60 s for its return, and 40 s for its labels. */
class GracefulRestartTest {
    private static final InetAddress FAR = InetAddress.ofLiteral("9.9.9.9");
    private static final LdpSettings SETTINGS = helping(ipv4(), 60, 40);

    private final LdpBench bench = new LdpBench(SETTINGS);
    private final Pseudowire blue = bench.pseudowire(1, PEER);
    private final Pseudowire red = bench.pseudowire(2, PEER);
    private final Tunnel tunnel = bench.tunnelVia("a", PEER, FAR);

    private LdpBench.Connection open(String tlvs) {
        bench.time.advanceMillis(500);
        hello();
        return bench.session().open(tlvs);
    }

    private LdpBench.Connection openWithLabels(String tlvs) {
        return open(tlvs)
                .map(1, 16)
                .map(2, 17)
                .say(Message.ADDRESS, addressList(PEER))
                .say(Message.MAPPING, hostFec(FAR) + label(100));
    }

    private void hello() {
        bench.targetedHello(PEER, "");
    }

    private List<Boolean> working() {
        return List.of(blue.status().isUp(), red.status().isUp(), tunnel.isUp());
    }

    @Test
    void weOfferToHelpAndAskForNoHelp() {
        assertThat(open("").take().getFirst()).contains(packed("8503000c 0001 0000 00000000 00000000"));
    }

    @Test
    void aRestartDisturbsNothingAndOurLabelsAreGivenAgainUnchanged() {
        List<Boolean> sessions = new ArrayList<>();
        bench.peers.addListener(peer -> sessions.add(peer.up()));
        LdpBench.Connection first = openWithLabels(restarts(120, 0));
        List<String> mappings = first.take().stream()
                .filter(message -> message.startsWith("04"))
                .toList();
        long since = blue.status().changedAt();

        first.breakOff();
        bench.time.advanceMillis(50_000);
        assertThat(working()).containsOnly(true);
        assertThat(blue.status().negotiation().detail()).contains("stale");
        assertThat(bench.neighbour().restart()).isEqualTo(Restart.RECONNECTING);
        assertThat(bench.neighbour().staleLabels()).isEqualTo(3);

        assertThat(openWithLabels(restarts(120, 30)).take())
                .filteredOn(message -> message.startsWith("04"))
                .hasSize(3)
                .containsExactlyInAnyOrderElementsOf(mappings);
        assertThat(bench.neighbour().restart()).isEqualTo(Restart.NONE);
        bench.pass(100, this::hello);
        assertThat(working()).containsOnly(true);
        assertThat(blue.status().changedAt()).isEqualTo(since);
        assertThat(blue.status().negotiation().detail()).isEmpty();
        assertThat(sessions).containsExactly(true, false, true);
    }

    @ParameterizedTest
    @CsvSource({"10, 10", "3000, 60"})
    void aPeerThatStaysAwayLosesItsLabelsAfterTheLesserTime(int asked, int seconds) {
        openWithLabels(restarts(asked, 0)).breakOff();

        bench.time.advanceMillis(seconds * 1000L - 20);
        assertThat(working()).containsOnly(true);
        bench.time.advanceMillis(30);
        assertThat(working()).containsOnly(false);
        assertThat(blue.status().downReason()).contains(DownReason.SIGNALLING_DOWN);
        bench.time.advanceMillis(45_000);
        assertThat(bench.peers.all()).isEmpty();
    }

    @Test
    void connectionsThatFailDoNotLengthenTheWait() {
        openWithLabels(restarts(10, 0)).breakOff();
        bench.pass(9, () -> {
            hello();
            bench.session().breakOff();
        });
        assertThat(working()).containsOnly(true);

        bench.time.advanceMillis(1010);
        assertThat(working()).containsOnly(false);
    }

    @ParameterizedTest
    @CsvSource({"10, 10", "3000, 40"})
    void whatIsNotRepeatedGoesAfterTheLesserRecoveryTime(int asked, int seconds) {
        openWithLabels(restarts(120, 0)).breakOff();
        open(restarts(120, asked)).map(1, 26);
        assertThat(blue.status().outbound()).isEqualTo(26);

        bench.pass(seconds - 1, this::hello);
        assertThat(working()).containsOnly(true);
        assertThat(bench.neighbour().staleLabels()).isEqualTo(2);
        bench.time.advanceMillis(1010);
        assertThat(working()).containsExactly(true, false, false);
        assertThat(bench.neighbour().restart()).isEqualTo(Restart.NONE);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "8503000c 0001 0000 0001d4c0 00000000"})
    void aPeerThatComesBackWithoutItsStateLosesItsLabelsAtOnce(String tlvs) {
        openWithLabels(restarts(120, 0)).breakOff();
        LdpBench.Connection second = open(tlvs);

        assertThat(working()).containsOnly(false);
        second.map(1, 16);
        assertThat(working()).containsExactly(true, false, false);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "8503000c 0001 0000 00000000 00000000",
                "8503000c 0008 0000 0001d4c0 00000000",
                "85030004 0001 0000"
            })
    void aPeerThatDoesNotAskIsNotHelped(String tlvs) {
        openWithLabels(tlvs).breakOff();

        assertThat(working()).containsOnly(false);
    }

    @Test
    void withoutTheSettingNoPeerIsHelpedNorOneWhoseSessionIsOlderThanIt() {
        bench.apply(ipv4());
        LdpBench.Connection session = openWithLabels(restarts(120, 0));
        assertThat(session.take().getFirst()).doesNotContain("8503000c");
        bench.apply(SETTINGS);
        assertThat(working()).containsOnly(true);

        session.breakOff();
        assertThat(working()).containsOnly(false);
    }

    @ParameterizedTest
    @CsvSource({"8000000a, false", "80000008, false", "80000009, true", "80000014, true"})
    void aPeerThatEndsTheSessionIsHelpedOnlyIfThatWasForSilence(String status, boolean helped) {
        openWithLabels(restarts(120, 0)).say(Message.NOTIFICATION, "0300000a" + status + "00000000 0000");

        assertThat(working()).containsOnly(helped);
    }

    @Test
    void aPeerThatFallsSilentIsHelpedFromTheEndOfItsHoldTime() {
        LdpBench.Connection session = openWithLabels(restarts(10, 0));

        bench.time.advanceMillis(54_000);
        assertThat(session.closed).isTrue();
        assertThat(working()).containsOnly(true);
        bench.time.advanceMillis(1100);
        assertThat(working()).containsOnly(false);
        assertThat(bench.peers.all()).isEmpty();
    }

    @Test
    void aSecondConnectionIsARestartToo() {
        InetAddress greater = InetAddress.ofLiteral("1.1.2.3");
        Pseudowire green = bench.pseudowire(3, greater);
        bench.targetedHello(greater, "");
        bench.incoming(greater).open(restarts(120, 0)).map(3, 18);

        bench.incoming(greater).open(restarts(120, 30));

        assertThat(green.status().isUp()).isTrue();
        assertThat(bench.neighbour().restart()).isEqualTo(Restart.RECOVERING);
    }

    @Test
    void aSecondRestartDoesNotRenewWhatWasAlreadyStale() {
        openWithLabels(restarts(120, 0)).breakOff();
        open(restarts(120, 30)).map(1, 16).breakOff();

        assertThat(working()).containsExactly(true, false, false);
    }

    @Test
    void aStaleLabelCanBeWithdrawnAndIsReplacedEvenByOneThatIsRefused() {
        openWithLabels(restarts(120, 0)).breakOff();
        open(restarts(120, 30)).say(Message.WITHDRAW, pwFec(1)).map(2, 3);

        assertThat(working()).containsExactly(false, false, true);
    }

    @ParameterizedTest
    @ValueSource(strings = {"off", "shorter", "password", "range", "stop"})
    void anEditEndsTheWait(String edit) {
        openWithLabels(restarts(120, 0)).breakOff();
        bench.time.advanceMillis(5000);

        switch (edit) {
            case "off" -> bench.apply(ipv4());
            case "shorter" -> bench.apply(helping(ipv4(), 4, 40));
            case "password" -> bench.apply(with(SETTINGS, base(Map.of(PEER, "new"), 1000, 2000)));
            case "range" -> bench.apply(with(SETTINGS, base(Map.of(), 1500, 2000)));
            default -> bench.speaker.stop();
        }
        bench.time.advanceMillis(5);

        assertThat(blue.status().downReason()).contains(DownReason.SIGNALLING_DOWN);
        assertThat(blue.status().inbound()).isZero();
    }

    @Test
    void anotherLsrAtTheSameAddressInheritsNothing() {
        openWithLabels(restarts(120, 0));
        bench.time.advanceMillis(46_000);

        bench.hello(FAR, PEER, Optional.empty(), transport(PEER), 64);

        assertThat(working()).containsOnly(false);
        assertThat(bench.neighbour().name()).isEqualTo("9.9.9.9");
    }

    @Test
    void aLabelThatThePeerWasNotToldToGiveUpRestsBeforeAnotherPseudowireGetsIt() {
        bench.apply(with(SETTINGS, base(Map.of(), 1000, 1001)));
        openWithLabels(restarts(20, 5)).breakOff();
        long label = red.status().inbound();
        red.delete();
        Pseudowire green = bench.pseudowire(3, PEER);
        open(restarts(20, 5)).map(1, 16).map(3, 18);

        bench.pass(24, this::hello);
        assertThat(green.status().inbound()).isZero();
        bench.pass(1, this::hello);
        assertThat(green.status().inbound()).isEqualTo(label);
    }

    @Property(seed = "3478", tries = 200)
    void aLabelIsNeverUsedForLongerThanBothLimitsAfterItsSessionEnded(@ForAll long seed) {
        new GracefulRestartTest().restartAtRandom(new Random(seed));
    }

    private void restartAtRandom(Random random) {
        LdpBench.Connection giver = openWithLabels(restarts(500, 0));
        long lastVouchedFor = bench.time.scheduler.now();
        for (int step = 0; step < 400; step++) {
            boolean up = !bench.session().closed;
            int choice = random.nextInt(40);
            if (choice == 0 && up) {
                bench.session().breakOff();
            } else if (choice == 1 && !up) {
                open(restarts(random.nextInt(200), random.nextInt(200)));
            } else if (choice == 2 && up && random.nextInt(3) == 0) {
                giver = bench.session().map(1, 16);
                assertThat(blue.status().isUp()).isTrue();
            } else if (up) {
                hello();
                bench.session().say(Message.KEEPALIVE, "");
            }
            bench.time.advanceMillis(1000);
            lastVouchedFor = giver.closed ? lastVouchedFor : bench.time.scheduler.now();
            if (bench.time.scheduler.now() - lastVouchedFor > TimeUnit.SECONDS.toNanos(60 + 40 + 1)) {
                assertThat(blue.status().isUp()).isFalse();
            }
        }
    }
}
