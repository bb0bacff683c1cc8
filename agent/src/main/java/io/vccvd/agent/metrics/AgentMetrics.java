package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Version;
import io.vccvd.agent.snmp.Notifier;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.bfd.Defect;
import io.vccvd.dataplane.pw.DownReason;
import io.vccvd.dataplane.pw.Event;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.tp.LspStatus;
import io.vccvd.dataplane.wire.Discard;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The series whose number does not grow with the configuration. */
final class AgentMetrics implements EventRoute.Listener {
    private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+([0-9]+) kB");

    private final ManagedObjects objects;
    private final Notifier notifier;

    /** Counted as they happen: a sum over the sessions would fall when one is deleted. */
    private long bfdFailures;

    /** When the agent's counters had last been cleared, as of that count. */
    private long clearedAt;

    AgentMetrics(ManagedObjects objects, Notifier notifier) {
        this.objects = objects;
        this.notifier = notifier;
        objects.events().addListener(this);
    }

    @Override
    public void happened(ManagedPseudowire pseudowire, Event event) {
        if (event instanceof Event.BfdChanged changed
                && changed.before() == BfdState.UP
                && changed.bfd().defect() != Defect.NONE) {
            addBfdFailures(1);
        }
    }

    @Override
    public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
        addBfdFailures(after.bfdHistory().failures()
                - before.map(old -> old.bfdHistory().failures()).orElse(0L));
    }

    /** Returns the count since the agent's counters were last cleared. */
    private synchronized long addBfdFailures(long more) {
        long discontinuity = objects.engine().discontinuity();
        bfdFailures = (discontinuity == clearedAt ? bfdFailures : 0) + more;
        clearedAt = discontinuity;
        return bfdFailures;
    }

    void write(Exposition out) throws IOException {
        out.family("vccvd_build_info", "The version that is running.").sample(1, "version", Version.NUMBER);
        writeServices(out);
        writeFaults(out);
        out.family("process_start_time_seconds", "When the agent started, since 1970.")
                .sample(objects.uptime().startDate().getEpochSecond());
        ProcessHandle.current()
                .info()
                .totalCpuDuration()
                .ifPresent(time -> out.family("process_cpu_seconds_total", "CPU time, in user and kernel mode.")
                        .sample(time.toMillis() / 1e3));
        RESIDENT.matcher(Files.readString(Path.of("/proc/self/status"), ISO_8859_1))
                .results()
                .forEach(found -> out.family("process_resident_memory_bytes", "Resident memory.")
                        .sample(Long.parseLong(found.group(1)) << 10));
    }

    private void writeServices(Exposition out) {
        List<PseudowireStatus> pseudowires = objects.pseudowires().byIndex().values().stream()
                .map(ManagedPseudowire::status)
                .toList();
        List<LspStatus> lsps = objects.lsps().byIndex().values().stream()
                .map(ManagedLsp::status)
                .toList();
        out.family("vccvd_pseudowires", "Pseudowires, by status.")
                .upAndDown(pseudowires.stream().map(PseudowireStatus::isUp));
        out.family("vccvd_pseudowires_down", "Pseudowires that are not up, by reason.")
                .census(
                        "reason",
                        Stream.of(DownReason.values())
                                .filter(reason -> reason != DownReason.LSP_INCOMPLETE)
                                .toList(),
                        pseudowires.stream().flatMap(status -> status.downReason().stream()));
        out.family("vccvd_pseudowires_unverified", "Pseudowires that are up without BFD or a periodic ping to show it.")
                .sample(objects.pseudowires().byIndex().values().stream()
                        .filter(one -> one.status().isUp() && !one.pseudowire().isVerified())
                        .count());
        out.family("vccvd_lsps", "MPLS-TP LSPs, by status.")
                .upAndDown(lsps.stream().map(LspStatus::isUp));
        out.family("vccvd_tunnels", "Tunnels, by status.")
                .upAndDown(objects.datastore().running().root().list(Pseudowires.TUNNELS).stream()
                        .map(tunnel -> objects.engine().isTunnelUp(tunnel.text("name"))));
        out.family("vccvd_bfd_sessions", "BFD sessions of pseudowires and LSPs, by state.")
                .census(
                        "state",
                        List.of(BfdState.values()),
                        Stream.concat(
                                        pseudowires.stream().map(PseudowireStatus::bfd),
                                        lsps.stream().map(LspStatus::bfd))
                                .flatMap(Optional::stream)
                                .map(BfdStatus::state));
        out.family("vccvd_peers", "LDP sessions and L2TP control connections, by status.");
        List<Peers.Peer> peers = objects.engine().peers().all();
        for (Peers.Protocol protocol : Peers.Protocol.values()) {
            out.upAndDown(
                    peers.stream().filter(peer -> peer.protocol() == protocol).map(Peers.Peer::up),
                    "protocol",
                    CanonicalForm.of(protocol));
        }
    }

    private void writeFaults(Exposition out) {
        out.family("vccvd_bfd_failures_total", "BFD sessions that left Up other than by AdminDown.")
                .sample(addBfdFailures(0));
        out.family("vccvd_alarms", "Alarms that hold now.");
        Map<List<Enum<?>>, Long> alarms = objects.alarms().byNumber().values().stream()
                .collect(
                        Collectors.groupingBy(alarm -> List.of(alarm.type(), alarm.severity()), Collectors.counting()));
        for (Alarms.Type type : Alarms.Type.values()) {
            for (Alarms.Severity severity : EnumSet.complementOf(EnumSet.of(Alarms.Severity.CLEARED))) {
                out.sample(
                        alarms.getOrDefault(List.<Enum<?>>of(type, severity), 0L),
                        "type",
                        CanonicalForm.of(type),
                        "severity",
                        CanonicalForm.of(severity));
            }
        }
        out.family("vccvd_discards_total", "Packets that were dropped, by reason.");
        Stream.of(Discard.values())
                .forEach(reason ->
                        out.sample(objects.engine().totals().get(reason), "reason", CanonicalForm.of(reason)));
        out.family("vccvd_engine_pauses_total", "Times that the engine was kept from its work for 50 ms or more.")
                .sample(objects.engine().pauses());
        out.family("vccvd_engine_longest_pause_seconds", "The longest of those pauses.")
                .sample(objects.engine().longestPause().toMillis() / 1e3);
        out.family("vccvd_snmp_notifications_held_back_total", "SNMP notifications that the rate limit held back.")
                .sample(notifier.heldBack());
        out.family(
                        "vccvd_snmp_notifications_undelivered_total",
                        "SNMP notifications that a target did not get or acknowledge.")
                .sample(notifier.undelivered());
    }
}
