package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.LdpBench.PEER;
import static io.vccvd.dataplane.ldp.LdpBench.helping;
import static io.vccvd.dataplane.ldp.LdpBench.hex;
import static io.vccvd.dataplane.ldp.LdpBench.ipv4;
import static io.vccvd.dataplane.ldp.LdpBench.label;
import static io.vccvd.dataplane.ldp.LdpBench.packed;
import static io.vccvd.dataplane.ldp.LdpBench.pwFec;
import static io.vccvd.dataplane.ldp.LdpBench.restarts;
import static io.vccvd.dataplane.ldp.LdpBench.transport;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.GroupEvent;
import io.vccvd.dataplane.service.GroupStatus.Condition;
import io.vccvd.dataplane.service.PseudowireSwitch;
import io.vccvd.dataplane.service.RedundancyGroup;
import io.vccvd.dataplane.service.SwitchConfig;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A group, or a switch, of two pseudowires. The peer of the first restarts or asks for its labels again; the other's stays. */
class RestartingServicesTest {
    private static final InetAddress OTHER = InetAddress.ofLiteral("1.1.1.1");
    private static final int CLEAR = 0;
    private static final int PSN_FAULT = 0x08;
    private static final int STANDBY = 0x20;

    private final LdpBench bench = new LdpBench(helping(ipv4(), 60, 40));
    private final Pseudowire first = bench.pseudowire(1, PEER);
    private final Pseudowire second = bench.pseudowire(2, OTHER);
    private final List<GroupEvent> events = new ArrayList<>();
    private final LdpBench.Connection other = openOther();
    private LdpBench.Connection peer = openPeer(0);

    private LdpBench.Connection openOther() {
        hearOther();
        bench.session().lsrId = hex(OTHER);
        return bench.session().open("");
    }

    private LdpBench.Connection openPeer(int recoverySeconds) {
        bench.targetedHello(PEER, "");
        return bench.session().open(restarts(120, recoverySeconds));
    }

    private void hearOther() {
        bench.hello(OTHER, OTHER, Optional.empty(), transport(OTHER), 64);
    }

    private void mapBoth() {
        peer.map(1, 16);
        other.map(2, 17);
        bench.pass(11, this::hearOther);
        peer.take();
        other.take();
        events.clear();
    }

    private RedundancyGroup group(GroupConfig.Mode mode) {
        RedundancyGroup group = new RedundancyGroup(bench.edge, events::add);
        List<GroupConfig.Member> members = List.of(new GroupConfig.Member("pw1", 1), new GroupConfig.Member("pw2", 2));
        group.configure(new GroupConfig("g", mode, Optional.empty(), members), List.of(first, second));
        group.finishChange();
        mapBoth();
        return group;
    }

    private void join() {
        PseudowireSwitch joint = new PseudowireSwitch(bench.edge);
        joint.configure(new SwitchConfig("s", "pw1", "pw2"), List.of(first, second));
        joint.finishChange();
        bench.time.advanceMillis(5);
    }

    private static String status(int bits) {
        return "896a0004%08x".formatted(bits);
    }

    private static void signal(LdpBench.Connection session, int pwId, int bits) {
        session.say(Message.NOTIFICATION, "0300000a 00000028 00000000 0000" + status(bits) + pwFec(pwId));
    }

    private void assertThatPeerIsGiven(long label, int bits) {
        assertThat(peer.take())
                .filteredOn(message -> message.contains("896a0004") || message.startsWith("0402"))
                .singleElement()
                .asString()
                .startsWith("0400")
                .contains(packed(label((int) label)) + status(bits));
    }

    @Test
    void aGroupStaysOnAMemberWhosePeerRestarts() {
        RedundancyGroup group = group(GroupConfig.Mode.INDEPENDENT);
        long label = first.status().inbound();

        peer.breakOff();
        bench.pass(50, this::hearOther);
        assertThat(group.status().active()).contains("pw1");
        peer = openPeer(30).map(1, 16);

        assertThatPeerIsGiven(label, CLEAR);
        assertThat(group.status().condition()).isEqualTo(Condition.PROTECTED);
        assertThat(events).noneMatch(GroupEvent.Switched.class::isInstance);
        assertThat(other.take()).noneMatch(message -> message.contains("896a0004"));
    }

    @Test
    void aGroupLeavesAMemberWhosePeerStaysAwayAndLaterTellsItSo() {
        RedundancyGroup group = group(GroupConfig.Mode.INDEPENDENT);

        peer.breakOff();
        bench.pass(61, this::hearOther);

        assertThat(group.status().active()).contains("pw2");
        assertThat(group.status().condition()).isEqualTo(Condition.UNPROTECTED);
        assertThat(other.take()).anyMatch(message -> message.contains(status(CLEAR)));
        peer = openPeer(0).map(1, 16);
        assertThatPeerIsGiven(first.status().inbound(), STANDBY);
    }

    @Test
    void aPeerHearsOnItsReturnThatItsMemberHasBecomeActive() {
        RedundancyGroup group = group(GroupConfig.Mode.MASTER);
        group.switchover(Optional.of("pw2"), _ -> {});
        bench.pass(1, this::hearOther);
        assertThat(group.status().active()).contains("pw2");
        long label = first.status().inbound();

        peer.breakOff();
        signal(other, 2, PSN_FAULT);
        bench.pass(5, this::hearOther);
        peer = openPeer(30).map(1, 16);

        assertThatPeerIsGiven(label, CLEAR);
        assertThat(group.status().active()).contains("pw1");
    }

    @Test
    void aMasterMakesNoSwitchoverThatARestartingPeerCouldNotHearOf() {
        RedundancyGroup group = group(GroupConfig.Mode.MASTER);
        List<Optional<String>> refusals = new ArrayList<>();

        peer.breakOff();
        group.switchover(Optional.of("pw2"), refusals::add);
        assertThat(refusals.getLast()).get().asString().contains("restarting");
        assertThat(group.status().active()).contains("pw1");

        bench.pass(1, this::hearOther);
        peer = openPeer(30).map(1, 16);
        group.switchover(Optional.of("pw2"), refusals::add);
        assertThat(refusals.getLast()).isEmpty();
        assertThat(group.status().active()).contains("pw2");
    }

    @Test
    void aSwitchHidesARestartFromTheFarEndAndPassesItsStatusOnAfterwards() {
        join();
        mapBoth();
        long label = first.status().inbound();

        peer.breakOff();
        bench.pass(50, this::hearOther);
        assertThat(List.of(first.status().isUp(), second.status().isUp())).containsOnly(true);
        signal(other, 2, STANDBY);
        peer = openPeer(30).map(1, 16);

        assertThatPeerIsGiven(label, STANDBY);
        assertThat(other.take()).containsOnly("0201");
    }

    @Test
    void aSwitchWithdrawsItsLabelFromTheFarEndWhenThePeerStaysAway() {
        join();
        mapBoth();

        peer.breakOff();
        bench.pass(61, this::hearOther);

        assertThat(other.take()).anyMatch(message -> message.startsWith("0402"));
        assertThat(second.status().isUp()).isFalse();
    }

    @Test
    void aRequestForEveryLabelDoesNotMakeASwitchNegotiateTheControlWordAgain() {
        join();
        peer.say(Message.MAPPING, pwFec(1).replace("808005", "800005") + label(16) + status(CLEAR));
        other.say(Message.MAPPING, pwFec(2).replace("808005", "800005") + label(17) + status(CLEAR));
        assertThat(second.status().isUp()).isTrue();
        long label = first.status().inbound();
        peer.take();
        other.take();

        peer.say(Message.REQUEST, "01000005 05 80 02 7fff");

        assertThat(other.take()).isEmpty();
        assertThat(peer.take()).singleElement().asString().startsWith("0400").contains(packed(label((int) label)));
        assertThat(second.status().isUp()).isTrue();
    }
}
