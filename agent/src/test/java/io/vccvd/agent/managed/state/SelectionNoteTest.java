package io.vccvd.agent.managed.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.vccv.Capabilities;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectionNoteTest {
    /** The capabilities are in hex, as they are on the wire. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
                    true  | true  | 030a | 030a | no BFD: bfd-udp-status is in common.*status-types-when-signalled to use it
                    true  | false | 0218 | 0218 | no BFD: bfd-udp-status is in common.*
                    true  | true  | 0306 | 030a | .*add one of the peer's .bfd-udp-status. to cv-types, and set .*-signalled
                    true  | true  | 0306 | 0312 | .*add one of the peer's .bfd-ach. to cv-types
                    true  | true  | 0306 | 0302 | the two ends have no BFD type in common
                    true  | false | 0210 | 0210 | the BFD types in common need a control word
                    true  | true  | 0104 | 0204 | the two ends have no CC type in common
                    true  | true  | 0104 | 0100 | the peer advertised no VCCV
                    false | true  | 0105 | 0103 | .*draft-ietf-pwe3-vccv-10.*
                    false | true  | 0105 | 0804 | .*draft-ietf-pwe3-vccv-10.*
                    """)
    void theNoteNamesTheCauseAndTheCure(boolean mpls, boolean controlWord, String sent, String received, String note) {
        Setup.Fixed numbers = mpls ? new Setup.StaticMpls(16, 17) : new Setup.StaticL2tp(1, 2, "", "");
        Terms terms = new Terms(numbers, controlWord, controlWord, masks(sent), masks(received), true);
        assertThat(SelectionNote.explain(terms, true)).matches(note);
    }

    private static Capabilities masks(String hex) {
        int both = Integer.parseInt(hex, 16);
        return new Capabilities(both >> 8, both & 0xFF);
    }
}
