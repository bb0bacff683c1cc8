package io.vccvd.dataplane.pw;

import static io.vccvd.dataplane.pw.TwoServices.BFD;
import static io.vccvd.dataplane.pw.TwoServices.ICMP;
import static io.vccvd.dataplane.pw.TwoServices.LSP_PING;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CrossConnectionTest {
    private static String crossing(Pseudowire pseudowire) {
        return pseudowire
                .findings()
                .crossing()
                .map(found -> found.kind() + found.other().map(" "::concat).orElse(""))
                .orElse("none");
    }

    private static List<String> atA(TwoServices net) {
        return List.of(crossing(net.a.pseudowire), crossing(net.redA));
    }

    private static List<String> atB(TwoServices net) {
        return List.of(crossing(net.b.pseudowire), crossing(net.redB));
    }

    @ParameterizedTest
    @CsvSource({"true, LSP_PING", "true, ICMP_PING", "false, ICMP_PING"})
    void aReplyOnAnotherPseudowireFailsThePingAndMarksBothUntilItIsPutRight(boolean mpls, CvType type) {
        TwoServices net = new TwoServices(mpls, ICMP | LSP_PING);
        net.b.configure(net.config("blue", 1002, 2001));
        assertThat(net.ping(net.a.pseudowire, type).outcome()).isEqualTo(Probe.Outcome.CROSS_CONNECTED);

        List<Pseudowire> changes = new ArrayList<>();
        net.a.pseudowire.watchFindings(changes::add);
        net.redA.watchFindings(changes::add);
        assertThat(net.ping(net.redA, type).outcome()).isEqualTo(Probe.Outcome.SUCCESS);
        net.run(120_000);
        assertThat(atA(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");
        assertThat(changes).isEmpty();

        net.b.configure(net.config("blue", 1002, 1001));
        net.run(2100);
        assertThat(atA(net)).containsOnly("none");
        assertThat(changes).containsExactlyInAnyOrder(net.a.pseudowire, net.redA);
        long sent = net.a.pseudowire.counters().get(Counter.VCCV_OUT);
        net.run(10_000);
        assertThat(net.a.pseudowire.counters().get(Counter.VCCV_OUT)).isEqualTo(sent);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void bfdForAnotherSessionMarksBothWithoutAnyPing(boolean mpls) {
        TwoServices net = new TwoServices(mpls, BFD);
        net.b.configure(net.config("blue", 1002, 2001));
        net.run(8000);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
        net.run(30_000);
        assertThat(net.redA.status().isUp()).isTrue();
        assertThat(atA(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");

        net.b.configure(net.config("blue", 1002, 1001));
        net.run(3000);
        assertThat(atA(net)).containsOnly("none");
    }

    @Test
    void bfdIsTracedOnAPseudowireThatHasNoneItself() {
        TwoServices net = new TwoServices(true, BFD);
        TwoServices.reconfigure(net.redA, net.config("red", 2001, 2002).capabilities(new Capabilities(1, ICMP)));
        net.b.configure(net.config("blue", 1002, 2001));
        net.run(6000);
        assertThat(atA(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");
    }

    @Test
    void bfdThatNoLongerStraysIsForgotten() {
        TwoServices net = new TwoServices(true, BFD);
        net.b.configure(net.config("blue", 1002, 2001));
        net.run(6000);
        assertThat(atA(net)).doesNotContain("none");
        net.b.pseudowire.delete();
        net.run(12_100);
        assertThat(atA(net)).containsOnly("none");
    }

    @Test
    void labelsSwappedBothWaysPassBfdAndIcmpButOneLspPingMarksBothEnds() {
        TwoServices net = new TwoServices(true, ICMP | LSP_PING | BFD);
        net.b.configure(net.config("blue", 2002, 2001));
        TwoServices.reconfigure(net.redB, net.config("red", 1002, 1001));
        net.run(5000);
        assertThat(net.a.pseudowire.status().isUp()).isTrue();

        assertThat(net.ping(net.a.pseudowire, CvType.LSP_PING).returnCode()).isEqualTo(10);
        assertThat(atA(net)).containsExactly("AT_THE_PEER", "none");
        net.run(30_000);
        assertThat(net.ping(net.a.pseudowire, CvType.ICMP_PING).outcome()).isEqualTo(Probe.Outcome.SUCCESS);
        assertThat(atA(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");
        assertThat(atB(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");

        net.b.configure(net.config("blue", 1002, 1001));
        TwoServices.reconfigure(net.redB, net.config("red", 2002, 2001));
        net.run(2100);
        assertThat(atA(net)).containsOnly("none");
        assertThat(atB(net)).containsOnly("none");
    }

    @Test
    void neitherSilenceNorAResetProvesAPseudowireSound() {
        TwoServices net = new TwoServices(true, LSP_PING);
        net.b.configure(net.config("blue", 1002, 2001));
        net.ping(net.a.pseudowire, CvType.LSP_PING);
        net.connected = false;
        net.a.pseudowire.reset();
        net.run(60_000);
        assertThat(atA(net)).containsExactly("UNPROVEN", "none");

        net.connected = true;
        net.run(2100);
        assertThat(atA(net)).containsExactly("ARRIVES_ELSEWHERE red", "RECEIVES_ANOTHER blue");
        net.a.pseudowire.delete();
        assertThat(crossing(net.redA)).isEqualTo("none");
    }

    @Test
    void aPeerThatAnswersOnlyOutOfBandDoesNotKeepTheFindingOnceTheLabelIsRight() {
        TwoServices net = new TwoServices(true, LSP_PING);
        net.a.configure(net.config("blue", 1001, 2002));
        TwoServices.start(net.a.pseudowire, CvType.LSP_PING);
        answerOutOfBand(net, 10, 30);
        assertThat(atA(net)).containsExactly("AT_THE_PEER", "none");

        net.a.configure(net.config("blue", 1001, 1002));
        answerOutOfBand(net, 3, 15);
        assertThat(atA(net)).containsOnly("none");
    }

    /** Stands in for B, with a peer that ignores the reply mode. Each request is turned into its own reply. */
    private static void answerOutOfBand(TwoServices net, int returnCode, int seconds) {
        // The label, the associated channel header, IPv4 with a router alert, and UDP.
        int echo = 4 + 4 + 24 + 8;
        for (int tenth = 0; tenth < 10 * seconds; tenth++) {
            net.time.advanceMillis(100);
            while (!net.a.sent.isEmpty()) {
                ByteBuf reply = Unpooled.wrappedBuffer(net.a.sent.remove()).slice(echo, 32);
                new PingReceiver(net.a.edge).outOfBand(reply.setByte(4, 2).setByte(6, returnCode));
            }
        }
    }

    @Test
    void aPeriodicPingThatIsAnsweredElsewhereTakesThePseudowireDown() {
        TwoServices net = new TwoServices(true, LSP_PING);
        Duration second = Duration.ofSeconds(1);
        net.a.configure(net.config("blue", 1001, 1002).periodicPing(new PeriodicPing(second, second, 3)));
        net.b.configure(net.config("blue", 1002, 2001));
        net.run(4000);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.PING_LOSS);
    }

    @Property(seed = "1", tries = 30)
    void resetsAndLossesWithRightLabelsNeverLookLikeACrossConnection(@ForAll long seed) {
        Random random = new Random(seed);
        TwoServices net = new TwoServices(random.nextBoolean(), ICMP | LSP_PING | BFD);
        List<Pseudowire> all = List.of(net.a.pseudowire, net.redA, net.b.pseudowire, net.redB);
        List<Pseudowire> marked = new ArrayList<>();
        all.forEach(pseudowire -> pseudowire.watchFindings(marked::add));
        for (int step = 0; step < 20; step++) {
            net.connected = random.nextInt(4) > 0;
            all.get(random.nextInt(4)).reset();
            net.ping(all.get(random.nextInt(4)), CvType.ICMP_PING);
            net.run(random.nextInt(1500));
        }
        assertThat(marked).isEmpty();
    }

    @Property(seed = "1", tries = 30)
    void afterAnyWrongLabelsNothingIsLeftOnceTheyAreRight(@ForAll long seed) {
        Random random = new Random(seed);
        TwoServices net = new TwoServices(true, LSP_PING | (random.nextBoolean() ? BFD : ICMP));
        List<Pseudowire> all = List.of(net.a.pseudowire, net.redA, net.b.pseudowire, net.redB);
        int[] in = {1001, 2001, 1002, 2002};
        for (int step = 0; step < 16; step++) {
            int which = step < 12 ? random.nextInt(4) : step - 12;
            int out = in[(which ^ 2) ^ (step < 12 ? random.nextInt(2) : 0)];
            TwoServices.reconfigure(all.get(which), net.config(which % 2 == 0 ? "blue" : "red", in[which], out));
            net.ping(all.get(random.nextInt(4)), CvType.LSP_PING);
            net.run(random.nextInt(3000));
        }
        net.run(5000);
        assertThat(all).allMatch(pseudowire -> pseudowire.findings().equals(Findings.NONE));
    }
}
