package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.state.Switches;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The alarm of a switch at which frames run out of TTL, in virtual time. */
@Timeout(60)
class SwitchAlarmsTest {
    private TestAgent agent;

    @BeforeEach
    void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory);
        agent.edit(
                TestAgent.pseudowires(1, 2, "")
                        + "<switches xmlns='urn:vccvd:pseudowire'><switch><name>s</name><a>p1</a><z>p2</z></switch></switches>");
    }

    @AfterEach
    void stop() throws IOException {
        agent.close();
    }

    /** Sends p1 a frame with a TTL of 1, as its peer, and waits until that is counted. */
    private void expireAFrame() throws IOException, InterruptedException {
        Pseudowire segment = agent.pseudowire("p1").pseudowire();
        long before = segment.counters().get(Discard.TTL_EXPIRED);
        TunnelConfig tunnel = segment.status().tunnel();
        byte[] frame = HexFormat.of().parseHex("0001110100000000" + "02".repeat(60));
        try (DatagramSocket peer = new DatagramSocket(0, tunnel.remoteAddress())) {
            peer.send(new DatagramPacket(frame, frame.length, tunnel.localAddress(), 6635));
        }
        while (segment.counters().get(Discard.TTL_EXPIRED) == before) {
            Thread.sleep(1);
        }
    }

    private boolean isRaisedAfter(int seconds) {
        agent.pass(seconds);
        agent.drainEvents();
        boolean raised = agent.objects.alarms().byNumber().values().stream()
                .anyMatch(alarm -> alarm.type() == Alarms.Type.SWITCHING_LOOP);
        Switches switches = agent.objects.switches();
        switches.named("s").ifPresent(one -> assertThat(switches.isLooping(one)).isEqualTo(raised));
        return raised;
    }

    @Test
    void itClearsThirtySecondsAfterTheLastFrameOrWithItsSwitch() throws Exception {
        assertThat(isRaisedAfter(2)).isFalse();
        expireAFrame();
        assertThat(isRaisedAfter(20)).isTrue();
        expireAFrame();
        assertThat(isRaisedAfter(30)).isTrue();
        assertThat(isRaisedAfter(1)).isFalse();
        expireAFrame();
        assertThat(isRaisedAfter(1)).isTrue();
        agent.edit("<switches xmlns='urn:vccvd:pseudowire' nc:operation='delete'/>");
        assertThat(isRaisedAfter(1)).isFalse();
    }
}
