package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.Alarms;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Caveat;
import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Version;
import io.vccvd.agent.snmp.notify.Notifier;
import io.vccvd.agent.store.CommitLog;
import io.vccvd.dataplane.bfd.BfdState;
import io.vccvd.dataplane.bfd.BfdStatus;
import io.vccvd.dataplane.pw.DownReason;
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
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The series whose number does not grow with the configuration. */
final class AgentMetrics implements Exposition.Source {
    private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s+([0-9]+) kB");

    private final ManagedObjects objects;
    private final Notifier notifier;
    private final BfdFailures bfdFailures;

    AgentMetrics(ManagedObjects objects, Notifier notifier, BfdFailures bfdFailures) {
        this.objects = objects;
        this.notifier = notifier;
        this.bfdFailures = bfdFailures;
    }

    @Override
    public void write(Batches out) throws IOException {
        out.write(
                new MetricSnapshots(Stream.of(process(), commits(), services(), GroupMetrics.totals(objects), faults())
                        .flatMap(Function.identity())
                        .toList()));
    }

    private Stream<MetricSnapshot> process() throws IOException {
        return Stream.of(
                InfoSnapshot.builder()
                        .name("vccvd_build")
                        .help("The version that is running.")
                        .dataPoint(new InfoSnapshot.InfoDataPointSnapshot(Labels.of("version", Version.NUMBER)))
                        .build(),
                new Family("process_start_time_seconds", "When the agent started, since 1970.")
                        .of(objects.uptime().startDate().getEpochSecond()),
                new Family("process_cpu_seconds_total", "CPU time, in user and kernel mode.")
                        .of(ProcessHandle.current().info().totalCpuDuration().stream()
                                .map(time -> Sample.of(time.toMillis() / 1e3))),
                new Family("process_resident_memory_bytes", "Resident memory.").of(residentBytes()));
    }

    private static Stream<Sample> residentBytes() throws IOException {
        return RESIDENT.matcher(Files.readString(Path.of("/proc/self/status"), ISO_8859_1))
                .results()
                .map(found -> Sample.of(Long.parseLong(found.group(1)) << 10));
    }

    private Stream<MetricSnapshot> commits() {
        CommitLog log = objects.datastore().log();
        long id = log.lastId();
        return Stream.of(
                new Family("vccvd_last_commit_id", "The ID of the last change of the configuration, or 0.").of(id),
                new Family("vccvd_last_commit_timestamp_seconds", "When that change was made, since 1970, or 0.")
                        .of(log.find(id)
                                .map(last -> last.time().getEpochSecond())
                                .orElse(0L)));
    }

    private Stream<MetricSnapshot> services() {
        List<PseudowireStatus> pseudowires = objects.pseudowires().byIndex().values().stream()
                .map(ManagedPseudowire::status)
                .toList();
        List<LspStatus> lsps = objects.lsps().byIndex().values().stream()
                .map(ManagedLsp::status)
                .toList();
        List<Peers.Peer> peers = objects.engine().peers().all();
        return Stream.of(
                new Family("vccvd_pseudowires", "Pseudowires, by status.")
                        .of(Sample.upAndDown(pseudowires.stream().map(PseudowireStatus::isUp))),
                new Family("vccvd_pseudowires_down", "Pseudowires that are neither up nor shelved, by reason.")
                        .of(Sample.census(
                                "reason",
                                List.copyOf(EnumSet.complementOf(EnumSet.of(DownReason.LSP_INCOMPLETE))),
                                objects.pseudowires().byIndex().values().stream()
                                        .filter(one -> !objects.silences().isShelved(one))
                                        .flatMap(one -> one.status().downReason().stream()))),
                new Family(
                                "vccvd_pseudowires_unverified",
                                "Pseudowires that are up without BFD or a periodic ping to show it.")
                        .of(objects.pseudowires().byIndex().values().stream()
                                .filter(one -> Caveat.UNVERIFIED.holds(one.pseudowire(), one.status()))
                                .count()),
                new Family("vccvd_lsps", "MPLS-TP LSPs, by status.")
                        .of(Sample.upAndDown(lsps.stream().map(LspStatus::isUp))),
                new Family("vccvd_tunnels", "Tunnels, by status.")
                        .of(Sample.upAndDown(objects.datastore().running().root().list(Pseudowires.TUNNELS).stream()
                                .map(tunnel -> objects.engine().isTunnelUp(tunnel.text("name"))))),
                new Family("vccvd_bfd_sessions", "BFD sessions of pseudowires and LSPs, by state.")
                        .of(Sample.census(
                                "state",
                                List.of(BfdState.values()),
                                Stream.concat(
                                                pseudowires.stream().map(PseudowireStatus::bfd),
                                                lsps.stream().map(LspStatus::bfd))
                                        .flatMap(Optional::stream)
                                        .map(BfdStatus::state))),
                new Family("vccvd_peers", "LDP sessions and L2TP control connections, by status.")
                        .of(peersByStatus(peers)));
    }

    static Stream<Sample> peersByStatus(List<Peers.Peer> peers) {
        return Stream.of(Peers.Protocol.values())
                .flatMap(protocol -> Sample.upAndDown(
                        peers.stream()
                                .filter(peer -> peer.protocol() == protocol)
                                .map(Peers.Peer::up),
                        "protocol",
                        CanonicalForm.of(protocol)));
    }

    private Stream<MetricSnapshot> faults() {
        return Stream.of(
                new Family("vccvd_bfd_failures_total", "BFD sessions that left Up other than by AdminDown.")
                        .of(bfdFailures.count()),
                new Family("vccvd_alarms", "Alarms that hold now and are not shelved.")
                        .of(alarms(objects.alarms(), false)),
                new Family("vccvd_discards_total", "Packets that were dropped, by reason.")
                        .of(Stream.of(Discard.values())
                                .map(reason -> Sample.of(
                                        objects.engine().totals().get(reason), "reason", CanonicalForm.of(reason)))),
                new Family(
                                "vccvd_engine_pauses_total",
                                "Times that the engine was kept from its work for 50 ms or more.")
                        .of(objects.engine().pauses()),
                new Family("vccvd_engine_longest_pause_seconds", "The longest of those pauses.")
                        .of(objects.engine().longestPause().toMillis() / 1e3),
                new Family(
                                "vccvd_snmp_notifications_held_back_total",
                                "SNMP notifications that the rate limit held back.")
                        .of(notifier.heldBack()),
                new Family(
                                "vccvd_snmp_notifications_undelivered_total",
                                "SNMP notifications that a target did not get or acknowledge.")
                        .of(notifier.undelivered()));
    }

    static Stream<Sample> alarms(Alarms alarms, boolean shelved) {
        Map<List<Enum<?>>, Long> counts = alarms.byNumber().values().stream()
                .filter(alarm -> alarms.isShelved(alarm) == shelved)
                .collect(
                        Collectors.groupingBy(alarm -> List.of(alarm.type(), alarm.severity()), Collectors.counting()));
        return Stream.of(Alarms.Type.values())
                .flatMap(type -> EnumSet.complementOf(EnumSet.of(Alarms.Severity.CLEARED)).stream()
                        .map(severity -> Sample.of(
                                counts.getOrDefault(List.<Enum<?>>of(type, severity), 0L),
                                "type",
                                CanonicalForm.of(type),
                                "severity",
                                CanonicalForm.of(severity))));
    }
}
