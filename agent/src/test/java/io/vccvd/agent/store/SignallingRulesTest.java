package io.vccvd.agent.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.validate.Validated;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The duplicates that span tunnels are found without an engine: in a whole file, and in an edit. */
class SignallingRulesTest {
    private static final String LDP = "<ldp xmlns='urn:vccvd:ldp'><lsr-id>192.0.2.1</lsr-id></ldp>";
    private static final String MPLS = "<mpls-udp/>";
    private static final String L2TP = "<l2tpv3-udp/>";
    private static final String STATIC_L2TP =
            "<static-l2tp><local-session-id>1</local-session-id><remote-session-id>1</remote-session-id></static-l2tp>";

    private static String tunnel(String name, int peer, String encapsulation) {
        return "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>%s</name><local-address>192.0.2.1</local-address><remote-address>192.0.2.%d</remote-address>%s</tunnel></tunnels>"
                .formatted(name, peer, encapsulation);
    }

    /** A tunnel, and on it a pseudowire of the same name. */
    private static String end(String name, int peer, String encapsulation, int pwId, String setup) {
        return tunnel(name, peer, encapsulation)
                + "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>%1$s</name><tunnel>%1$s</tunnel><pw-id>%2$d</pw-id>%3$s</pseudowire></pseudowires>"
                        .formatted(name, pwId, setup);
    }

    private static String fec(int taii) {
        return "<ldp><fec129><agi>1:1</agi><saii>1</saii><taii>" + taii + "</taii></fec129></ldp>";
    }

    static Stream<Arguments> edits() {
        String ldp = end("a", 2, MPLS, 7, "<ldp/>");
        String l2tp = end("a", 2, L2TP, 7, "<l2tp/>");
        String otherPort = "<l2tpv3-udp><local-port>1702</local-port></l2tpv3-udp>";
        return Stream.of(
                Arguments.of(ldp, end("b", 2, MPLS, 7, "<ldp/>"), "LDP's PW ID 7 towards 192.0.2.2"),
                Arguments.of(ldp, end("b", 3, MPLS, 7, "<ldp/>"), ""),
                Arguments.of(ldp, end("b", 2, MPLS, 8, "<ldp/>"), ""),
                Arguments.of(ldp, end("b", 2, MPLS, 7, fec(1)), ""),
                Arguments.of(ldp, end("b", 2, L2TP, 7, "<l2tp/>"), ""),
                Arguments.of(end("a", 2, MPLS, 7, fec(1)), end("b", 2, MPLS, 8, fec(1)), "this FEC towards 192.0.2.2"),
                Arguments.of(end("a", 2, MPLS, 7, fec(1)), end("b", 2, MPLS, 7, fec(2)), ""),
                Arguments.of(l2tp, end("b", 2, "<l2tpv3-ip/>", 7, "<l2tp/>"), "L2TP's PW ID 7 towards 192.0.2.2"),
                Arguments.of(l2tp, end("b", 2, "<l2tpv3-ip/>", 8, "<l2tp/>"), ""),
                Arguments.of(l2tp, end("b", 2, L2TP, 8, "<l2tp/>"), "the control connection to 192.0.2.2"),
                Arguments.of(l2tp, end("b", 2, otherPort, 8, "<l2tp/>"), ""),
                Arguments.of(l2tp, end("b", 2, L2TP, 7, STATIC_L2TP), ""),
                Arguments.of(
                        l2tp,
                        tunnel("b", 3, "<mpls-udp><local-port>1701</local-port></mpls-udp>"),
                        "port 1701 of 192.0.2.1"));
    }

    @ParameterizedTest
    @MethodSource("edits")
    void aSecondEntryIsRefusedOnlyIfItClashes(String first, String second, String clash) throws Exception {
        Validated before = Rules.check(TestStore.content(LDP + first));
        Container after = TestStore.parse(second).applyTo(before.root());
        assertVerdict(before, after, clash);
        assertVerdict(Configuration.empty().validated(), after, clash);
    }

    static Stream<Arguments> moves() {
        return Stream.of(
                Arguments.of(MPLS, "<ldp/>", 7, "LDP's PW ID 7"),
                Arguments.of(MPLS, fec(1), 8, "this FEC"),
                Arguments.of(L2TP, "<l2tp/>", 8, "the control connection"),
                Arguments.of(MPLS, "<ldp/>", 8, ""));
    }

    @ParameterizedTest
    @MethodSource("moves")
    void aTunnelThatMovesToAnotherPeerTakesItsNamesAlong(String encapsulation, String setup, int pwId, String clash)
            throws Exception {
        Container first = TestStore.content(LDP + end("a", 2, encapsulation, 7, setup));
        Validated before = Rules.check(
                TestStore.parse(end("b", 3, encapsulation, pwId, setup)).applyTo(first));
        assertVerdict(before, TestStore.parse(tunnel("b", 2, encapsulation)).applyTo(before.root()), clash);
    }

    private static void assertVerdict(Validated before, Container after, String clash) {
        DataException refusal = catchThrowableOfType(
                DataException.class, () -> Rules.check(before, after, Difference.between(before.root(), after)));
        if (clash.isEmpty()) {
            assertThat(refusal).isNull();
        } else {
            assertThat(refusal).hasMessageContainingAll(clash, "is already used by", "\"a\"", "\"b\"");
            assertThat(refusal.errors().getFirst().appTag()).contains("data-not-unique");
        }
    }
}
