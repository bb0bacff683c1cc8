package io.vccvd.agent.managed.action;

import static java.util.stream.Collectors.joining;

import io.vccvd.agent.managed.action.Check.Cause;
import io.vccvd.agent.managed.action.Check.Name;
import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.ManagedGroup;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.Negotiation;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.wire.Offender;
import java.util.List;
import java.util.Optional;

/** Judges the customer's two ports from what the host, the frames and the peer tell. It sends nothing. */
final class CircuitChecks {
    /** What the outer ID is multiplied by, in an offender that has two. */
    private static final int VLAN_IDS = 4096;

    private final Pseudowires pseudowires;
    private final VlanTraffic traffic;

    CircuitChecks(Pseudowires pseudowires, VlanTraffic traffic) {
        this.pseudowires = pseudowires;
        this.traffic = traffic;
    }

    static Check local(PseudowireStatus status) {
        if (status.config().circuit().isEmpty() || status.circuit().isEmpty()) {
            return Check.untested(Name.LOCAL_CIRCUIT, "it has no attachment circuit, and so carries no frames");
        }
        String port = status.config().circuit().get().interfaceName();
        InterfaceState state = status.circuit().get().state();
        if (!state.up()) {
            String how = !state.present() ? " does not exist" : state.enabled() ? " has no carrier" : " is set down";
            return Check.fail(Name.LOCAL_CIRCUIT, Cause.CIRCUIT_DOWN, port + how);
        }
        return FindingText.circuitMtu(status)
                .map(text -> Check.fail(Name.LOCAL_CIRCUIT, Cause.CIRCUIT_MTU_TOO_SMALL, text))
                .orElseGet(() -> Check.pass(Name.LOCAL_CIRCUIT, port + " is up"));
    }

    /** Silence counts only from a protocol that is running now, and that would carry the fault. */
    static Check remote(ManagedPseudowire pseudowire, Evidence seen, PathChecks path) {
        PseudowireStatus status = seen.status();
        boolean signalled = status.negotiation().terms().isPresent()
                && status.negotiation()
                        .remote()
                        .filter(Negotiation.Offer::statusCapable)
                        .isPresent();
        boolean inBfd = status.selection().bfd().filter(CvType::signalsStatus).isPresent();
        if (path.isMisconnected() && !signalled) {
            return path.untested(Name.REMOTE_CIRCUIT, "");
        } else if (status.remoteFaults().inCircuit()) {
            return Check.fail(
                    Name.REMOTE_CIRCUIT,
                    Cause.REMOTE_CIRCUIT_DOWN,
                    "the peer signals that its customer's port is down");
        } else if (seen.frames() == Evidence.Frames.NEVER
                && pseudowire
                        .membership()
                        .filter(member -> member.role() == ManagedGroup.Role.STANDBY)
                        .isPresent()) {
            return path.untested(
                    Name.REMOTE_CIRCUIT,
                    "it is in standby, so no frame has come on it; switch over to it to test that");
        } else if (signalled) {
            return noFaultSignalled(seen, path, seen.isMpls() ? "LDP" : "L2TP");
        } else if (inBfd && seen.receives() && (seen.bfd() == Evidence.Bfd.PROVEN || seen.bfd() == Evidence.Bfd.UP)) {
            return noFaultSignalled(seen, path, "BFD");
        } else if (inBfd || !seen.isStatic()) {
            return path.untested(
                    Name.REMOTE_CIRCUIT, inBfd ? "the peer's BFD was not heard" : "the peer does not signal status");
        }
        return Check.untested(
                Name.REMOTE_CIRCUIT,
                status.config().statusRefresh().isPresent()
                        ? "no status message tells of a fault, but a peer that sends none would look the same"
                        : "nothing tells this end of it; use a -status type of BFD at both ends");
    }

    /** A peer that has no circuit at all signals no fault either. Only a frame shows that it has one. */
    private static Check noFaultSignalled(Evidence seen, PathChecks path, String protocol) {
        String signals = "the peer signals no fault in " + protocol;
        return seen.frames() == Evidence.Frames.NEVER
                ? path.untested(
                        Name.REMOTE_CIRCUIT, signals + ", but no frame has come from its customer; have one sent")
                : Check.pass(Name.REMOTE_CIRCUIT, signals + ", and its customer's frames have come");
    }

    /**
     * Whether the customer uses the circuit's VLAN, if it has one. Frames of an unknown VLAN are common on a shared port,
     * so they fail a service only if it is the one service there that has never had a frame.
     *
     * @param busy whether the customer sent on this circuit during the test
     * @param strays the frames that no service took lately, on any port
     */
    Optional<Check> vlan(ManagedPseudowire pseudowire, PseudowireStatus status, boolean busy, List<Offender> strays) {
        return status.config()
                .circuit()
                .filter(circuit -> circuit.vlan().isPresent()
                        || status.config().outerVlan().isPresent())
                .map(circuit -> {
                    String vlan = circuit.tagsText(status.config().outerVlan());
                    if (status.localFaults().inCircuit()) {
                        return Check.untested(Name.VLAN, "because local-circuit fails");
                    }
                    List<ManagedPseudowire> onPort = pseudowires.byIndex().values().stream()
                            .filter(other -> circuitOf(other)
                                    .map(CircuitConfig::interfaceName)
                                    .equals(Optional.of(circuit.interfaceName())))
                            .toList();
                    String unknown = strays.stream()
                            .filter(stray -> stray.port().equals(Optional.of(circuit.interfaceName())))
                            .flatMap(stray -> tagOf(stray, onPort).stream())
                            .collect(joining(", "));
                    boolean used = traffic.framesOfPresentCircuit(pseudowire) > 0;
                    if (busy || (used && unknown.isEmpty())) {
                        return Check.pass(Name.VLAN, "the customer's frames have come in VLAN " + vlan);
                    }
                    String none = "no frame has come in VLAN " + vlan + (used ? " during the test" : "");
                    if (unknown.isEmpty()) {
                        return Check.untested(Name.VLAN, none + "; have the customer send one");
                    }
                    String text = "%s, but frames that no service takes come on %s in %s"
                            .formatted(none, circuit.interfaceName(), unknown);
                    long idle = onPort.stream()
                            .filter(other -> traffic.framesOfPresentCircuit(other) == 0)
                            .map(other ->
                                    other.group().<Object>map(group -> group).orElse(other))
                            .distinct()
                            .count();
                    return !used && idle == 1
                            ? Check.fail(Name.VLAN, Cause.WRONG_VLAN, text)
                            : Check.untested(Name.VLAN, text);
                });
    }

    /** Untagged frames are left out, since every port has some. So is a VLAN that has been given a service since. */
    private static Optional<String> tagOf(Offender stray, List<ManagedPseudowire> onPort) {
        long id = stray.value();
        String outer = id / VLAN_IDS + ".";
        return switch (stray.field()) {
            case VLAN_ID -> Optional.of("VLAN " + id).filter(_ -> id != 0 && !isTaken(onPort, String.valueOf(id)));
            case SERVICE_VLAN_ID -> Optional.of("802.1ad VLAN " + id).filter(_ -> !isTaken(onPort, id + ".*"));
            case TWO_VLAN_IDS ->
                Optional.of("VLAN " + outer + id % VLAN_IDS)
                        .filter(_ -> !isTaken(onPort, outer + id % VLAN_IDS) && !isTaken(onPort, outer + "*"));
            default -> Optional.empty();
        };
    }

    private static boolean isTaken(List<ManagedPseudowire> onPort, String tags) {
        return onPort.stream()
                .map(other -> other.status().config())
                .flatMap(other -> other.circuit().map(circuit -> circuit.tagsText(other.outerVlan())).stream())
                .anyMatch(tags::equals);
    }

    private static Optional<CircuitConfig> circuitOf(ManagedPseudowire pseudowire) {
        return pseudowire.status().config().circuit();
    }
}
