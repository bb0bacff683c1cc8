package io.vccvd.dataplane.pw;

import static io.vccvd.dataplane.pw.TwoServices.BFD;
import static io.vccvd.dataplane.pw.TwoServices.LSP_PING;
import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.vccv.Capabilities;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A status follows the newest evidence, and claims no more than that. */
class EvidenceTest {
    private static final Duration SECOND = Duration.ofSeconds(1);

    @Test
    void anAdminDownHoldsForAsLongAsThePeerRepeatsIt() {
        TwoServices net = new TwoServices(true, BFD);
        net.b.configure(net.config("blue", 1002, 1001).enabled(false));
        net.run(100);
        net.a.events.clear();
        for (int second = 0; second < 60; second++) {
            net.a.receive("003e91ff 10007777 00000000");
            net.run(1000);
        }
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        assertThat(net.a.events).isEmpty();
    }

    @Test
    void anAdminDownThatIsFollowedBySilenceLapsesWithoutCountingAsAFailure() {
        TwoServices net = new TwoServices(true, BFD);
        net.b.configure(net.config("blue", 1002, 999));
        net.run(14_000);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.REMOTE_ADMIN_DOWN);
        net.run(1100);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
        assertThat(net.a.pseudowire.status().bfd().orElseThrow().remoteState()).isEqualTo(BfdState.DOWN);
        assertThat(net.a.pseudowire.status().bfdHistory().failures()).isZero();
    }

    @Test
    void packetsThatAreRefusedEndAnAdminDownSooner() {
        TwoServices net = new TwoServices(true, BFD);
        net.b.configure(net.config("blue", 1002, 1001).capabilities(new Capabilities(2, BFD)));
        long before = net.time.scheduler.now();
        net.run(3100);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
        assertThat(net.a.pseudowire.refusalSince(before)).contains(Discard.UNSOLICITED_VCCV);
        assertThat(net.a.pseudowire.refusalSince(net.time.scheduler.now())).isEmpty();
    }

    @Test
    void aSessionDoesNotComeUpWithItsOwnPackets() {
        VirtualTime time = new VirtualTime(1);
        TestEdge pe = new TestEdge(time, "192.0.2.1", "192.0.2.2");
        pe.configure(PseudowireConfig.builder("blue", "t", 1, new Setup.StaticMpls(1001, 1001))
                .capabilities(new Capabilities(1, BFD)));
        for (int second = 0; second < 5; second++) {
            time.advanceMillis(1000);
            pe.carryTo(pe);
        }
        assertThat(pe.pseudowire.status().downReason()).contains(DownReason.BFD_NOT_ESTABLISHED);
        assertThat(pe.discards()).containsExactly(Discard.WRONG_SOURCE);
    }

    @Test
    void aFailingPeriodicPingIsEndedByAReplyAndNotByAnEditOrAReset() {
        TwoServices net = new TwoServices(true, LSP_PING);
        net.a.configure(net.config("blue", 1001, 1002).periodicPing(new PeriodicPing(SECOND, SECOND, 3)));
        assertThat(net.a.pseudowire.isVerified()).isFalse();
        net.run(1100);
        assertThat(net.a.pseudowire.isVerified()).isTrue();
        net.connected = false;
        net.run(5000);
        net.a.events.clear();

        net.a.pseudowire.reset();
        net.a.configure(net.config("blue", 1001, 1002).periodicPing(new PeriodicPing(Duration.ofHours(1), SECOND, 9)));
        net.run(5000);
        assertThat(net.a.pseudowire.status().downReason()).contains(DownReason.PING_LOSS);
        assertThat(net.a.events).isEmpty();

        net.connected = true;
        net.a.pseudowire.reset();
        net.run(1100);
        assertThat(net.a.pseudowire.status().isUp()).isTrue();
    }

    @Test
    void aPeriodicPingThatIsRemovedLeavesNoVerdict() {
        TwoServices net = new TwoServices(true, LSP_PING);
        net.a.configure(net.config("blue", 1001, 1002).periodicPing(new PeriodicPing(SECOND, SECOND, 1)));
        net.connected = false;
        net.run(3000);
        net.a.configure(net.config("blue", 1001, 1002));
        assertThat(net.a.pseudowire.status().isUp()).isTrue();
        assertThat(net.a.pseudowire.isVerified()).isFalse();
    }

    @Test
    void aPeerThatAnswersAPeriodicPingOnlyOverIpIsUpButUnverified() {
        TwoServices net = new TwoServices(true, LSP_PING);
        net.a.configure(net.config("blue", 1001, 1002).periodicPing(new PeriodicPing(SECOND, SECOND, 1)));
        PingReceiver overIp = new PingReceiver(net.a.edge);
        int replies = 0;
        for (int step = 0; step < 50; step++) {
            net.time.advanceMillis(100);
            net.a.carryTo(net.b);
            for (; !net.b.sent.isEmpty(); replies++) {
                overIp.outOfBand(Unpooled.wrappedBuffer(net.b.sent.remove()).skipBytes(36));
            }
        }
        assertThat(replies).isGreaterThan(3);
        assertThat(net.a.pseudowire.status().isUp()).isTrue();
        assertThat(net.a.pseudowire.isVerified()).isFalse();
    }

    @Test
    void aReplyOverIpDoesNotProveTheWayBackInBand() {
        TwoServices net = new TwoServices(true, LSP_PING);
        List<Probe> probes = TwoServices.start(net.a.pseudowire, CvType.LSP_PING);
        net.time.advanceMillis(5);
        net.a.carryTo(net.b);
        // The echo message follows the label, the channel header, IP and UDP.
        new PingReceiver(net.a.edge)
                .outOfBand(Unpooled.wrappedBuffer(net.b.sent.remove()).skipBytes(36));
        assertThat(probes).extracting(Probe::outcome).containsExactly(Probe.Outcome.ANSWERED_OUT_OF_BAND);
    }

    @ParameterizedTest
    @CsvSource({
        "TOO_BIG, CONTROL_CHANNEL, TOO_BIG",
        "TOO_BIG, NO_REPLY, TOO_BIG",
        "SEND_FAILED, CONTROL_CHANNEL, NOT_SENT"
    })
    void aProbeThatTheLinkRefusesIsNotSaidToTimeOut(Discard refusal, ReplyMode mode, Probe.Outcome outcome) {
        TwoServices net = new TwoServices(true, LSP_PING);
        List<Consumer<Discard>> queued = new ArrayList<>();
        Link link = new Link() {
            @Override
            public ByteBuf begin() {
                return Unpooled.buffer();
            }

            @Override
            public void send(int tos, Consumer<Discard> refused) {
                queued.add(refused);
            }

            @Override
            public void sendFrame(Consumer<Discard> refused) {
                throw new AssertionError("there is no circuit");
            }
        };
        Tunnel usual = net.redA.tunnel();
        net.redA.configure(net.redA.config(), new Tunnel(usual.config(), link, usual.port(), usual.outOfBand()), null);
        List<Probe> probes = TwoServices.start(
                net.redA,
                new PingRequest(Optional.empty(), 1, List.of(1600), SECOND, SECOND, 0, mode, Optional.empty()));
        while (queued.isEmpty()) {
            net.time.advanceMillis(1);
        }
        queued.getFirst().accept(refusal);
        assertThat(probes).as("nothing is reported from inside a batch").isEmpty();
        net.run(5);
        assertThat(probes).extracting(Probe::outcome).containsExactly(outcome);
        assertThat(net.redA.counters().get(refusal)).isOne();
    }
}
