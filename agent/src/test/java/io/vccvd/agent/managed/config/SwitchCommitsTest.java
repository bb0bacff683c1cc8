package io.vccvd.agent.managed.config;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Commits and dry runs on a node whose switch s joins p1 and p2. The pseudowires l1 and l2 are L2TPv3. */
class SwitchCommitsTest {
    private static TestNode node;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException, DataException {
        node = new TestNode(directory);
        String subnet = "127.%d.%d."
                .formatted(
                        ThreadLocalRandom.current().nextInt(1, 255),
                        ThreadLocalRandom.current().nextInt(256));
        node.commit(edited("T[t] .local-address=%1$s1 .remote-address=%1$s2 .mpls-udp ".formatted(subnet)
                + "T[l] .local-address=%1$s1 .remote-address=%1$s2 .l2tpv3-udp ".formatted(subnet)
                + IntStream.rangeClosed(1, 4)
                        .mapToObj(i ->
                                ("P[p%1$d] .tunnel=t .pw-id=%1$d .static-mpls/in-label=10%1$d .static-mpls/out-label=10%1$d "
                                                + "P[l%1$d] .tunnel=l .pw-id=%1$d .static-l2tp/local-session-id=%1$d .static-l2tp/remote-session-id=%1$d ")
                                        .formatted(i))
                        .collect(joining())
                + "S[s] .a=p1 .z=p2"));
    }

    @AfterAll
    static void stop() throws IOException {
        node.close();
    }

    private static Container edited(String edits) {
        return TestNode.edited(
                node.root(),
                edits.replace("P[", "pseudowires/pseudowire[")
                        .replace("T[", "tunnels/tunnel[")
                        .replace("G[", "redundancy-groups/redundancy-group[")
                        .replace("S[", "switches/switch["));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            S[s] .z=none                          | "s" | there is no pseudowire "none"
            P[p2]=                                | "s" | there is no pseudowire "p2"
            S[s] .z=p1                            | "s" | two different pseudowires
            S[r] .a=p3                            | "r" | z
            S[r] .a=p2 .z=p3                      | "r" | pseudowire "p2" is already used by
            G[g] .member[p2]/precedence=1         | "s" | pseudowire "p2" is already used by
            P[p2] .attachment-circuit/interface=x | "s" | "p2" has an attachment-circuit
            P[p2] .pw-type=ethernet-tagged        | "s" | pw-type of "p1" is ethernet, and that of "p2" is ethernet-tagged
            P[p1] .control-word=false             | "s" | control-word of "p1" is false
            P[p1] .vccv/periodic-ping             | "s" | "p1" has vccv/periodic-ping
            P[p2] .vccv/measurement               | "s" | "p2" has vccv/measurement
            S[s] .a=l1 .z=l2                      | "s" | both segments are L2TPv3
            S[s] .z=l1 P[p1] .pw-type=hdlc P[l1] .pw-type=hdlc | "s" | only Ethernet
            """)
    void aRefusalNamesThePlaceAndTheCause(String edits, String place, String cause) {
        assertThatThrownBy(() -> node.commit(edited(edits)))
                .isInstanceOf(DataException.class)
                .hasMessageContaining(place)
                .hasMessageContaining(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            S[s] .description=text P[p1] .description=text | ''
            S[s] .a=p2 .z=p1                | ''
            S[s]=                           | p1 p2 s
            S[s] .z=l1                      | l1 p2 s
            S[r] .a=p3 .z=p4                | p3 p4
            P[p2] .static-mpls/out-label=77 | p2 s
            T[t] .mpls-udp/remote-port=6640 | p1 p2 p3 p4 s
            """)
    void aDryRunNamesTheSegmentsAndTheSwitch(String edits, String interrupted) {
        assertThat(Interruptions.of(node.root(), edited(edits)).stream()
                        .map(Interruptions.Interruption::name)
                        .collect(joining(" ")))
                .isEqualTo(interrupted);
    }
}
