package io.vccvd.agent.managed.action;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.action.Check.Cause;
import io.vccvd.agent.managed.action.Check.Name;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.snmp.TestAgent;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.status.Faults;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The cause that verify names for each kind of evidence. */
class CausesTest {
    private static TestAgent agent;
    private static ManagedPseudowire pseudowire;

    @BeforeAll
    static void start(@TempDir Path directory) throws IOException, DataException {
        agent = new TestAgent(directory);
        agent.edit(TestAgent.pseudowires(1, 1, "<vccv><cv-types>icmp-ping</cv-types></vccv>"));
        pseudowire = agent.pseudowire("p1");
    }

    @AfterAll
    static void stop() throws IOException {
        agent.close();
    }

    /** A signalled pseudowire with an mtu of 1500. */
    private static PseudowireStatus status(@Nullable DownReason reason, Faults.@Nullable Fault remote, int portMtu) {
        PseudowireStatus sound = pseudowire.status();
        return new PseudowireStatus(
                PseudowireConfig.builder("p1", "t", 1, new Setup.Ldp(Optional.empty()))
                        .circuit(new CircuitConfig("eth1", false, OptionalInt.empty()))
                        .build(),
                sound.tunnel(),
                sound.negotiation(),
                sound.selection(),
                Optional.ofNullable(reason),
                true,
                Faults.NONE,
                remote == null ? Faults.NONE : Faults.NONE.with(remote, true),
                Optional.of(new PseudowireStatus.CircuitStatus(new InterfaceState(true, true, true, portMtu, 0), 0)),
                false,
                0,
                0,
                Optional.empty(),
                sound.bfdHistory(),
                0);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            # down reason       | peer signals    | pings   | BFD          | refusal            | check          | cause
                                |                 | SUCCESS | UP           |                    |                |
            TUNNEL_DOWN         |                 | TIMEOUT | SILENT       |                    | SETUP          | TUNNEL_DOWN
            RECEIVE_DEFECT      |                 | NOT_SENT| SILENT       |                    | SETUP          | TUNNEL_DOWN
            SIGNALLING_DOWN     |                 | TIMEOUT | NOT_SELECTED |                    | SETUP          | NOT_SIGNALLED
            NOT_SIGNALLED       |                 | TIMEOUT | NOT_SELECTED |                    | SETUP          | NOT_SIGNALLED
            INVALID_PARAMETERS  |                 | TIMEOUT | NOT_SELECTED |                    | SETUP          | NOT_SIGNALLED
            MTU_MISMATCH        |                 | TIMEOUT | NOT_SELECTED |                    | SETTINGS       | MTU_MISMATCH
            TYPE_MISMATCH       |                 | TIMEOUT | NOT_SELECTED |                    | SETTINGS       | PW_TYPE_MISMATCH
            BFD_NOT_ESTABLISHED |                 | SUCCESS | SILENT       | BFD_AUTHENTICATION | SETTINGS       | PACKETS_REFUSED
                                |                 | TIMEOUT | NOT_SELECTED | COOKIE_MISMATCH    | SETTINGS       | PACKETS_REFUSED
                                |                 | SUCCESS | UP           | WRONG_SOURCE       |                |
            BFD_NOT_ESTABLISHED |                 | SUCCESS | SILENT       |                    | BFD            | BFD_DOWN
            TRANSMIT_DEFECT     |                 | SUCCESS | HEARD        |                    | BFD            | BFD_DOWN
                                |                 | SUCCESS | FLAPPED      |                    | BFD            | BFD_DOWN
            BFD_ADMIN_DOWN      |                 | SUCCESS | SILENT       |                    | BFD            | DISABLED
            PING_LOSS           |                 | SUCCESS | NOT_SELECTED |                    | PING           | PERIODIC_PING_LOSS
            REMOTE_FAULT        | NOT_FORWARDING  | SUCCESS | UP           |                    | SETUP          | REMOTE_FAULT
            REMOTE_STANDBY      | STANDBY         | SUCCESS | UP           |                    | SETUP          | REMOTE_FAULT
            REMOTE_FAULT        | CIRCUIT_RECEIVE | SUCCESS | UP           |                    | REMOTE_CIRCUIT | REMOTE_CIRCUIT_DOWN
            """)
    void aFaultOfThePathHasOneCause(
            @Nullable DownReason reason,
            Faults.@Nullable Fault remote,
            Probe.Outcome pings,
            Evidence.Bfd bfd,
            @Nullable Discard refusal,
            @Nullable Name check,
            @Nullable Cause cause) {
        Evidence seen = new Evidence(
                status(reason, remote, 1500),
                Map.of(
                        CvType.ICMP_PING,
                        new Answers(Collections.nCopies(20, new Probe(1, 28, pings, Duration.ZERO, 0)))),
                Answers.NONE,
                Evidence.Loss.NONE,
                bfd,
                Optional.ofNullable(refusal),
                false,
                Optional.empty(),
                Evidence.Frames.NEVER,
                Optional.empty());
        Optional<Check> fault = PathFault.of(pseudowire, seen);
        assertThat(fault.map(Check::name)).isEqualTo(Optional.ofNullable(check));
        assertThat(fault.flatMap(Check::cause)).isEqualTo(Optional.ofNullable(cause));
    }

    @ParameterizedTest
    @CsvSource({"1499, FAIL, CIRCUIT_MTU_TOO_SMALL", "1500, PASS,"})
    void thePortMustHaveRoomForTheMtu(int portMtu, Check.Result result, @Nullable Cause cause) {
        Check check = CircuitChecks.local(status(null, null, portMtu));
        assertThat(check.result()).isEqualTo(result);
        assertThat(check.cause()).isEqualTo(Optional.ofNullable(cause));
    }
}
