package io.vccvd.dataplane.pw;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AuthenticationTest {
    private final VirtualTime time = new VirtualTime(1);
    private final TestEdge a = new TestEdge(time, "192.0.2.1", "192.0.2.2");
    private final TestEdge b = new TestEdge(time, "192.0.2.2", "192.0.2.1");

    private void use(TestEdge edge, BfdAuthentication.Type type, int sendKey, Integer... ids) {
        Map<Integer, String> keys = new HashMap<>();
        Stream.of(ids).forEach(id -> keys.put(id, "5ec2e70" + id));
        edge.configure(TestEdge.blue(edge.equals(b), 1, 16).authentication(new BfdAuthentication(type, keys, sendKey)));
        for (int step = 0; step < 200; step++) {
            a.carryTo(b);
            b.carryTo(a);
            time.advanceMillis(10);
        }
    }

    private byte[] nextPacketOfA() {
        a.sent.clear();
        time.advanceMillis(100);
        return a.sent.getFirst();
    }

    @ParameterizedTest
    @EnumSource
    void aKeyRollsOverWithoutAFailure(BfdAuthentication.Type type) {
        use(a, type, 1, 1);
        use(b, type, 1, 1);
        use(a, type, 1, 1, 2);
        use(b, type, 2, 1, 2);
        use(a, type, 2, 2);
        use(b, type, 2, 2);
        assertThat(b.pseudowire.status().isUp()).isTrue();
        assertThat(b.pseudowire.status().bfdHistory().failures()).isZero();
        assertThat(a.discards()).isEmpty();
    }

    @ParameterizedTest
    @EnumSource(names = {"METICULOUS_KEYED_MD5", "METICULOUS_KEYED_SHA1"})
    void neitherAReplayNorAnyChangedBitIsAccepted(BfdAuthentication.Type type) {
        use(a, type, 1, 1);
        use(b, type, 1, 1);
        byte[] packet = nextPacketOfA();
        long accepted = accepted();
        for (int bit = 8 * 8; bit < packet.length * 8; bit++) {
            byte[] changed = packet.clone();
            changed[bit / 8] ^= (byte) (1 << (bit % 8));
            b.receive(changed);
        }
        assertThat(accepted()).isEqualTo(accepted);
        b.receive(packet);
        b.receive(packet);
        assertThat(accepted()).isEqualTo(accepted + 1);
    }

    private long accepted() {
        return b.pseudowire.counters().get(Counter.BFD_IN)
                - b.pseudowire.counters().get(Counter.BFD_DROPPED);
    }

    @Test
    void aPeerThatStopsAuthenticatingIsNotHeard() {
        use(a, BfdAuthentication.Type.KEYED_SHA1, 1, 1);
        use(b, BfdAuthentication.Type.KEYED_SHA1, 1, 1);
        a.configure(TestEdge.blue(false, 1, 16));
        use(b, BfdAuthentication.Type.KEYED_SHA1, 1, 1);
        assertThat(List.of(a, b)).allSatisfy(edge -> {
            assertThat(edge.pseudowire.status().downReason()).contains(DownReason.RECEIVE_DEFECT);
            assertThat(edge.discards()).contains(Discard.BFD_AUTHENTICATION);
        });
    }
}
