package io.vccvd.tests.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Host;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.Pe;
import io.vccvd.tests.lab.Xml;
import io.vccvd.tests.redundancy.Groups;
import io.vccvd.tests.redundancy.Paths;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How much of a customer's traffic a switchover costs, by numbered frames at the customers' ports. */
class RedundancyBenchmark {
    private static final int FRAMES_A_SECOND = 4000;
    private static final int ROUNDS = 10;
    private static final int MANY = 1000;
    private static final int SAMPLED = MANY / 50;
    private static final int STORMS = 3;
    private static final int WORKING_LABEL = 10_000;

    @RegisterExtension
    final Lab lab = new Lab();

    /** Groups g0, g1 and so on, each with a member working0 on the first path and protect0 on the second. */
    private static Groups start(Paths paths, Host host, int count, int micros, String settings) {
        String vccv = "<status-messages/>" + Config.bfd("bfd-ach", micros, 3);
        return new Groups(new Pe(
                host,
                Config.tunnels(
                                paths.tunnel(host, 1, "<mpls-ethernet><interface>p1</interface></mpls-ethernet>"),
                                paths.tunnel(host, 2, "<mpls-ethernet><interface>p2</interface></mpls-ethernet>"))
                        + Config.pseudowires(IntStream.range(0, count)
                                .mapToObj(i -> member("working" + i, "p1", WORKING_LABEL + i, vccv)
                                        + member("protect" + i, "p2", 2 * WORKING_LABEL + i, vccv))
                                .toArray(String[]::new))
                        + Groups.xml(IntStream.range(0, count)
                                .mapToObj(i -> Groups.entry(
                                        "g" + i, Groups.onVlan(i + 1) + settings, "working" + i, "protect" + i))
                                .toArray(String[]::new))));
    }

    private static String member(String name, String tunnel, int number, String rest) {
        return Config.pseudowire(name, tunnel, number, Config.labels(number, number) + rest);
    }

    @Test
    void oneGroup() {
        Paths paths = Paths.of(lab, 2);
        List<Groups> ends = Stream.of(paths.a(), paths.b())
                .map(host -> start(paths, host, 1, 10_000, ""))
                .toList();
        paths.during(1, FRAMES_A_SECOND, () -> pause(Duration.ofSeconds(5)));
        List<Duration> cuts = new ArrayList<>();
        List<Duration> manual = new ArrayList<>();
        for (int round = 0; round < ROUNDS; round++) {
            int path = activePath(ends);
            cuts.add(lostTime(paths, () -> paths.cut(path)));
            paths.repair(path);
            String other = activePath(ends) == 1 ? "protect0" : "working0";
            manual.add(lostTime(
                    paths, () -> ends.getFirst().switchOver("g0", other).assertOk()));
            ends.forEach(end -> end.await("g0", "active", other));
        }
        assertThat(cuts).as("each cut was of the path in use").allMatch(lost -> lost.toMillis() >= 15);
        report("Traffic lost to a silent cut of the active path, BFD at 10 ms x 3", cuts, 50);
        report("Traffic lost to a manual switchover", manual, 5);
    }

    /** Waits until both members are sound, and until BFD has left the slow rate with which it starts. */
    private static int activePath(List<Groups> ends) {
        ends.forEach(end -> end.await("g0", "condition", "protected"));
        pause(Duration.ofMillis(300));
        return ends.getFirst().state("g0", "active").equals("working0") ? 1 : 2;
    }

    private static Duration lostTime(Paths paths, Runnable action) {
        return paths.timing(1, FRAMES_A_SECOND, () -> {
                    action.run();
                    pause(Duration.ofMillis(300));
                })
                .assertSound()
                .lostTime();
    }

    @Test
    void manyGroupsThatFailTogether() {
        Paths paths = Paths.of(lab, 2);
        List<Groups> ends = Stream.of(paths.a(), paths.b())
                .map(host -> start(paths, host, MANY, 100_000, "<revert-delay>1</revert-delay>"))
                .toList();
        List<Duration> slowest = new ArrayList<>();
        List<Duration> slowestSwitch = new ArrayList<>();
        double lag = 0;
        for (int storm = 0; storm < STORMS; storm++) {
            pause(Duration.ofSeconds(storm == 0 ? 10 : 3));
            ends.forEach(end -> end.awaitMembers(MANY, "working", "active"));
            ends.forEach(end -> end.awaitMembers(MANY, "protect", "standby"));
            List<String> lines = paths.middle()
                    .must(
                            Host.PYTHON,
                            Host.script("group_failure.py"),
                            "p1",
                            Paths.CUSTOMER_A,
                            Paths.CUSTOMER_B,
                            MANY,
                            WORKING_LABEL,
                            0.3)
                    .lines()
                    .toList();
            slowestSwitch.add(slowestSwitch(ends, lines.get(2).split(" ", -1)));
            lag = Math.max(lag, Double.parseDouble(lines.get(3)));
            paths.repair(1);
            List<Double> seconds = Stream.of(lines.getFirst().split(" ", -1))
                    .map(Double::valueOf)
                    .toList();
            assertThat(seconds.size()).as("groups whose frames came again").isEqualTo(SAMPLED);
            assertThat(lines.get(1)).as("duplicates").isEqualTo("0");
            slowest.add(Duration.ofNanos((long) (1e9 * Collections.max(seconds))));
        }
        report(
                "1,000 groups that fail together: the slowest of 20 with traffic, from detection to its next frame, which adds up to 4 ms and the sender's lag of %.0f ms"
                        .formatted(1e3 * lag),
                slowest,
                50);
        report("The same, to the switchover by the later agent's own stamp", slowestSwitch, 50);
    }

    /** The detection times are in seconds since 1970, in the order of the groups' numbers. */
    private static Duration slowestSwitch(List<Groups> ends, String[] detections) {
        double slowest = Double.NEGATIVE_INFINITY;
        for (Groups end : ends) {
            Xml groups = end.session()
                    .get(Groups.xml("<redundancy-group><state><last-switchover/></state></redundancy-group>"));
            List<String> names = groups.all("//name");
            List<String> times = groups.all("//last-switchover");
            assertThat(times.size()).as("groups that switched").isEqualTo(MANY);
            for (int i = 0; i < MANY; i++) {
                double detected = Double.parseDouble(
                        detections[Integer.parseInt(names.get(i).substring(1))]);
                slowest = Math.max(slowest, Instant.parse(times.get(i)).toEpochMilli() / 1e3 - detected);
            }
        }
        return Duration.ofNanos((long) (1e9 * slowest));
    }

    private static void report(String work, List<Duration> times, int targetMillis) {
        List<Double> millis =
                times.stream().map(time -> time.toNanos() / 1e6).sorted().toList();
        Meter.report(
                work,
                "median %.1f ms, worst of %d %.1f ms"
                        .formatted(millis.get(millis.size() / 2), millis.size(), millis.getLast()),
                "",
                "under " + targetMillis + " ms",
                millis.getLast() < targetMillis);
    }

    private static void pause(Duration time) {
        Lab.io(() -> {
            Thread.sleep(time);
            return time;
        });
    }
}
