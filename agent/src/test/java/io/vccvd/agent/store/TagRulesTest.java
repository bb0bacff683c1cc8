package io.vccvd.agent.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.tuple;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import io.vccvd.yang.data.Difference;
import io.vccvd.yang.data.ErrorTag;
import io.vccvd.yang.validate.Validated;
import java.util.Optional;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TagRulesTest {
    private static final String TUNNEL =
            "<tunnels xmlns='urn:vccvd:pseudowire'><tunnel><name>t</name><local-address>192.0.2.1</local-address><remote-address>192.0.2.2</remote-address><mpls-udp/></tunnel></tunnels>";

    /** A VLAN ID of 0 is left out. */
    private static String pseudowire(String name, int number, int outer, int inner) {
        return "<pseudowires xmlns='urn:vccvd:pseudowire'><pseudowire><name>%1$s</name><tunnel>t</tunnel><pw-id>%2$d</pw-id><static-mpls><in-label>%2$d</in-label><out-label>%2$d</out-label></static-mpls><attachment-circuit><interface>eth1</interface>%3$s%4$s</attachment-circuit></pseudowire></pseudowires>"
                .formatted(
                        name,
                        number,
                        outer == 0 ? "" : "<outer-vlan-id>" + outer + "</outer-vlan-id>",
                        inner == 0 ? "" : "<vlan-id>" + inner + "</vlan-id>");
    }

    @ParameterizedTest
    @CsvSource({
        "100, 10, 200, 10, ''",
        "100, 10, 100, 20, ''",
        "100, 10, 0, 10, ''",
        "100, 10, 100, 0, ''",
        "100, 0, 0, 100, ''",
        "100, 10, 100, 10, 'interface \"eth1\" with outer-vlan-id 100 with vlan-id 10 is already used by .*old'",
        "100, 0, 100, 0, 'interface \"eth1\" with outer-vlan-id 100 is already used by .*old'",
        "0, 10, 0, 10, 'interface \"eth1\" with vlan-id 10 is already used by .*old'",
        "100, 0, 0, 0, 'eth1 is another pseudowire.s circuit too'",
        "0, 0, 100, 10, 'eth1 is another pseudowire.s circuit too'",
        "0, 0, 0, 0, 'eth1 is another pseudowire.s circuit too'"
    })
    void aSecondCircuitIsRefusedOnlyIfItTakesTheSameFrames(
            int outer, int inner, int newOuter, int newInner, String clash) throws Exception {
        Validated before = Rules.check(TestStore.content(TUNNEL + pseudowire("old", 16, outer, inner)));
        Container after =
                TestStore.parse(pseudowire("new", 17, newOuter, newInner)).applyTo(before.root());
        ThrowingCallable commit = () -> Rules.check(before, after, Difference.between(before.root(), after));
        if (clash.isEmpty()) {
            assertThatCode(commit).doesNotThrowAnyException();
        } else {
            assertThatThrownBy(commit).hasMessageMatching(".*new.*" + clash + ".*");
            assertThat(catchThrowableOfType(DataException.class, commit).errors())
                    .extracting(DataError::tag, DataError::appTag)
                    .containsExactly(tuple(
                            ErrorTag.OPERATION_FAILED,
                            Optional.of(clash.contains("already") ? "data-not-unique" : "interface-in-use")));
        }
    }
}
