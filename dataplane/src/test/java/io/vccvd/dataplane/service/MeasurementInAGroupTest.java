package io.vccvd.dataplane.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.forward.FrameCounter;
import io.vccvd.dataplane.measure.LossMode;
import io.vccvd.dataplane.measure.LossStatus;
import io.vccvd.dataplane.measure.MeasurementConfig;
import io.vccvd.dataplane.measure.Measurements;
import io.vccvd.dataplane.service.GroupLab.End;
import io.vccvd.dataplane.service.GroupLab.Kind;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** RFC 6374 on the members of a redundancy group. Both ends measure both members, and allow no loss at all. */
class MeasurementInAGroupTest {
    private GroupLab lab;

    private void start(Kind kind, Duration interval) {
        lab = new GroupLab(kind, kind);
        MeasurementConfig config = new MeasurementConfig(
                Optional.empty(),
                Optional.of(new MeasurementConfig.Loss(interval, OptionalInt.of(0), LossMode.DIRECT)));
        for (End end : List.of(lab.a, lab.b)) {
            end.start();
            end.configure(0, end.config(0).measurement(config));
            end.configure(1, end.config(1).measurement(config));
        }
        lab.run(15_000);
    }

    private static LossStatus loss(End end, int member) {
        return end.pseudowires
                .get(member)
                .measurements()
                .flatMap(Measurements::loss)
                .orElseThrow();
    }

    private static List<Long> totals(End end, int member) {
        LossStatus loss = loss(end, member);
        return List.of(loss.sentOutbound(), loss.lostOutbound(), loss.sentInbound(), loss.lostInbound());
    }

    @ParameterizedTest
    @EnumSource(names = {"MPLS", "LDP"})
    void aManualSwitchoverIsNoLossAndEachMemberCountsItsOwnFrames(Kind kind) {
        start(kind, Duration.ofMillis(100));
        lab.runWithFrames(300);
        lab.a.switchover("m1");
        lab.runWithFrames(700);
        lab.run(500);
        for (End end : List.of(lab.a, lab.b)) {
            assertThat(loss(end, 0).sentOutbound()).isBetween(300L, 310L);
            assertThat(loss(end, 0).sentOutbound() + loss(end, 1).sentOutbound())
                    .isEqualTo(1000);
            assertThat(List.of(loss(end, 0), loss(end, 1))).noneMatch(LossStatus::exceeded);
        }
    }

    /** A peer that knows no standby bit may send each frame on every member. */
    @Test
    void framesThatAMemberInStandbyDropsAreNotLost() {
        start(Kind.MPLS, Duration.ofMillis(100));
        for (int frame = 0; frame < 50; frame++) {
            lab.b.pseudowires.get(1).counters().frames().count(FrameCounter.PACKETS_OUT);
            lab.a.receive(1, "00000000 020000000001 020000000002 88b5" + "00".repeat(46));
        }
        lab.run(500);
        assertThat(lab.a.received).isEmpty();
        assertThat(totals(lab.a, 1)).containsExactly(0L, 0L, 50L, 0L);
        assertThat(totals(lab.b, 1)).containsExactly(50L, 0L, 0L, 0L);

        lab.a.switchover("m1");
        lab.run(500);
        lab.runWithFrames(10);
        lab.run(500);
        assertThat(totals(lab.a, 1)).containsExactly(10L, 0L, 60L, 0L);
    }

    @Test
    void whatACutCostsIsChargedToItsMemberAlone() {
        start(Kind.MPLS, Duration.ofMillis(100));
        lab.a.forget();
        lab.b.forget();
        lab.cut(0, true);
        lab.runWithFrames(200);
        lab.cut(0, false);
        lab.run(5000);
        assertThat(loss(lab.a, 0).lostOutbound()).isPositive().isEqualTo(200 - lab.b.received.size());
        assertThat(loss(lab.a, 1).lostOutbound()).isZero();
    }

    /** Management takes trouble on a pseudowire that is up for a fault of the measurement, and raises an alarm. */
    @ParameterizedTest
    @EnumSource(names = {"MPLS", "LDP"})
    void theSilenceOfAnOutageIsNoTroubleOnceTheMemberIsUp(Kind kind) {
        start(kind, Duration.ofSeconds(1));
        lab.cut(0, true);
        lab.run(20_000);
        assertThat(loss(lab.a, 0).trouble()).contains("no response");
        lab.cut(0, false);
        long samples = loss(lab.a, 0).samples();
        for (int step = 0; step < 500; step++) {
            lab.run(10);
            if (lab.a.pseudowires.getFirst().status().isUp()) {
                assertThat(loss(lab.a, 0).trouble()).isEmpty();
            }
        }
        assertThat(loss(lab.a, 0).samples()).isGreaterThan(samples);
    }

    @Test
    void waitingForLabelsIsNoTroubleOnceTheMemberIsUp() {
        lab = new GroupLab(Kind.LDP, Kind.LDP);
        MeasurementConfig.Loss hourly =
                new MeasurementConfig.Loss(Duration.ofHours(1), OptionalInt.of(0), LossMode.DIRECT);
        lab.a.start();
        lab.a.configure(0, lab.a.config(0).measurement(new MeasurementConfig(Optional.empty(), Optional.of(hourly))));
        lab.run(11_000);
        assertThat(loss(lab.a, 0).trouble()).isPresent();
        lab.b.start();
        lab.b.configure(0, lab.b.config(0).measurement(MeasurementConfig.RESPONDER));
        lab.run(20_000);
        assertThat(lab.a.active()).isNotEqualTo("none");
        assertThat(loss(lab.a, 0).trouble()).isEmpty();
    }
}
