package io.vccvd.dataplane.tp;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.bfd.BfdAuthentication;
import io.vccvd.dataplane.bfd.BfdParameters;
import io.vccvd.dataplane.wire.Discard;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When an end knows its peer's sequence number, and when it forgets it (RFC 5880 §6.7, §6.8.1). */
class AuthenticatedRestartTest {
    private static final BfdAuthentication.Type KEYED = BfdAuthentication.Type.METICULOUS_KEYED_SHA1;

    private final TestNetwork network = new TestNetwork();
    private final TestNetwork.Node a = network.node(1);
    private final TestNetwork.Node z = network.node(5);
    private final List<TestNetwork.Node> ends = List.of(a, z);

    private static LspConfig.Monitoring monitoring(BfdAuthentication.Type type, int multiplier) {
        return new LspConfig.Monitoring(
                new BfdParameters(100_000, 100_000, multiplier, false),
                Optional.of(new BfdAuthentication(type, Map.of(1, "aa"), 1)),
                false);
    }

    private void monitor(BfdAuthentication.Type type, int multiplier) {
        ends.forEach(end -> end.monitor("east", monitoring(type, multiplier)));
        network.run(3000);
        assertUp();
    }

    private void assertUp() {
        assertThat(ends).allMatch(end -> end.lsp("east").status().isUp());
    }

    private void createAgain(int multiplier) {
        a.delete("east");
        a.setTowardZ(a.leg(2));
        a.monitor("east", monitoring(KEYED, multiplier));
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 80, 255})
    void anLspThatIsCreatedAgainIsUpInSecondsWhateverItsMultiplier(int multiplier) {
        monitor(KEYED, multiplier);
        createAgain(multiplier);
        network.run(5900);
        assertThat(z.lsp("east").status().isUp())
                .as("the old sequence still holds")
                .isFalse();
        network.run(1200);
        assertUp();
    }

    @Test
    void anLspWhoseSessionRestartsGoesOnWithItsSequenceAndIsUpAtOnce() {
        monitor(KEYED, 80);
        a.setTowardZ(a.leg(2));
        a.monitor("east", monitoring(KEYED, 80));
        network.run(1100);
        assertUp();
        assertThat(z.discards()).doesNotContain(Discard.BFD_AUTHENTICATION);
    }

    @Test
    void aPeerThatCrashedIsHeardAfterTwiceTheDetectionTime() {
        monitor(KEYED, 20);
        network.links = _ -> Optional.empty();
        createAgain(20);
        network.run(5);
        network.links = Optional::of;
        network.run(3800);
        assertThat(z.lsp("east").status().isUp()).isFalse();
        network.run(1300);
        assertUp();
    }

    @Test
    void aPasswordTeachesNoSequenceNumber() {
        monitor(BfdAuthentication.Type.SIMPLE_PASSWORD, 3);
        monitor(KEYED, 3);
        assertThat(ends).allMatch(end -> end.discards().isEmpty());
    }

    @Test
    void cvMessagesAloneKeepTheSequenceKnown() {
        monitor(KEYED, 20);
        TestNetwork.Packet old = network.carried.stream()
                .filter(packet -> packet.to() == 5 && packet.hex().contains("10000023"))
                .toList()
                .getLast();
        network.links = packet -> Optional.of(packet).filter(_ -> !packet.hex().contains("10000022"));
        network.run(6000);
        assertUp();
        network.inject(4, 5, old.hex());
        assertThat(z.discards()).containsExactly(Discard.BFD_AUTHENTICATION);
    }
}
