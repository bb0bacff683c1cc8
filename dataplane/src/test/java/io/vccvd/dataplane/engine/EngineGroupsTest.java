package io.vccvd.dataplane.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.service.GroupConfig;
import io.vccvd.dataplane.service.GroupEvent;
import io.vccvd.dataplane.service.GroupStatus;
import io.vccvd.dataplane.status.Faults;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Redundancy groups through the engine's API. The circuits' interface does not exist, so no privilege is needed. */
class EngineGroupsTest {
    private static final InetAddress A = InetAddress.ofLiteral("127.0.0.1");
    private static final InetAddress B = InetAddress.ofLiteral("127.0.0.2");

    private final List<GroupEvent> events = new CopyOnWriteArrayList<>();
    private Engine a;
    private Engine b;

    @BeforeEach
    void start() throws IOException {
        a = Engine.start(true, _ -> {});
        b = Engine.start(true, _ -> {});
        a.addGroupListener(events::add);
        int port;
        try (DatagramSocket socket = new DatagramSocket(0, A)) {
            port = socket.getLocalPort();
        }
        Transport udp = new Transport.MplsUdp(port, port);
        a.apply(change().put(new TunnelConfig("t", A, B, udp)));
        b.apply(change().put(new TunnelConfig("t", B, A, udp)));
        for (Engine engine : List.of(a, b)) {
            engine.apply(change().put(member("x", 1, 7)).put(member("y", 2, 7)).put(group("g", "x", "y")));
        }
        awaitStandbyAtPeer(a, "y");
        awaitStandbyAtPeer(b, "y");
    }

    @AfterEach
    void stop() {
        a.close();
        b.close();
    }

    private static Change change() {
        return new Change().allowAnyShortage();
    }

    private static PseudowireConfig member(String name, int number, int vlan) {
        return PseudowireConfig.builder(name, "t", number, new Setup.StaticMpls(100 + number, 100 + number))
                .circuit(new CircuitConfig("absent0", false, OptionalInt.of(vlan)))
                .statusRefresh(1)
                .build();
    }

    private static GroupConfig group(String name, String... members) {
        return new GroupConfig(
                name,
                GroupConfig.Mode.INDEPENDENT,
                Optional.empty(),
                IntStream.range(0, members.length)
                        .mapToObj(rank -> new GroupConfig.Member(members[rank], rank))
                        .toList());
    }

    private static void awaitStandbyAtPeer(Engine engine, String member) {
        await().until(() ->
                engine.pseudowire(member).orElseThrow().status().remoteFaults().has(Faults.Fault.STANDBY));
    }

    private static GroupStatus status(Engine engine) {
        return engine.group("g").orElseThrow().status();
    }

    private void assertRefused(Change change, String message) {
        assertThatThrownBy(() -> a.apply(change)).hasMessageContaining(message);
    }

    @Test
    void aSwitchoverMovesBothEndsAndSurvivesRenames() throws IOException {
        assertThat(a.switchover(a.group("g").orElseThrow(), Optional.empty()).join())
                .isEmpty();
        assertThat(status(a).active()).contains("y");
        assertThat(status(b).active()).contains("y");
        assertThat(events.getLast().status().switchovers()).isEqualTo(1);

        events.clear();
        a.apply(change().rename("y", member("x", 2, 7))
                .rename("x", member("y", 1, 7))
                .put(group("g", "y", "x")));
        assertThat(status(a).active()).contains("x");
        assertThat(events).isEmpty();

        a.apply(change().removeGroup("g").put(group("h", "y", "x")));
        assertThat(a.group("g")).isEmpty();
        assertThat(a.group("h").orElseThrow().status().active()).contains("x");
        assertThat(status(b).switchovers()).isEqualTo(1);
    }

    @Test
    void refusesAChangeThatWouldBreakAGroup() {
        assertRefused(change().removePseudowire("y"), "it belongs to redundancy group \"g\"");
        assertRefused(change().rename("y", member("z", 2, 7)), "cannot be removed or renamed alone");
        assertRefused(change().put(group("g", "x", "z")), "redundancy group \"g\": there is no pseudowire \"z\"");
        assertRefused(change().put(group("h", "y")), "pseudowire \"y\" belongs to redundancy group \"g\"");
        assertRefused(change().put(member("y", 2, 8)), "\"x\" and \"y\" have different circuits");
        assertRefused(change().put(member("z", 3, 7)), "absent0 VLAN 7 belongs to");
        assertRefused(change().removeGroup("g"), "absent0 VLAN 7 belongs to");
        assertRefused(change().put(group("g", "y")), "absent0 VLAN 7 belongs to");
        assertThatThrownBy(() -> group("g", "x", "x")).hasMessageContaining("names a member twice");
        assertThatThrownBy(() -> group("g", "123456789".split(""))).hasMessageContaining("1 to 8 members");
    }

    @Test
    void aCircuitStaysTakenForAsLongAsAnyMemberHasIt() throws IOException {
        a.apply(change().put(group("g", "y", "x")));
        a.apply(change().put(member("x", 1, 7)));
        assertRefused(change().put(member("z", 3, 7)), "absent0 VLAN 7 belongs to");
        a.apply(change().removeGroup("g").removePseudowire("y"));
        assertRefused(change().put(member("z", 3, 7)), "absent0 VLAN 7 belongs to pseudowire \"x\"");
        a.apply(change().removePseudowire("x").put(member("z", 3, 7)));
    }
}
