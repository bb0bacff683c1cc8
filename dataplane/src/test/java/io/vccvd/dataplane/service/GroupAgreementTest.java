package io.vccvd.dataplane.service;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.service.GroupConfig.Mode;
import io.vccvd.dataplane.service.GroupLab.End;
import io.vccvd.dataplane.service.GroupLab.Kind;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * Real pseudowires, with BFD, status messages, LDP and L2TP, go through random trouble: packets that are lost and reordered, cuts,
 * restarts, faults of the circuit, members taken out and put back, and manual switchovers. Then the network is left in peace, with some members still cut.
 */
class GroupAgreementTest {
    @Property(seed = "1", tries = 60, shrinking = ShrinkingMode.OFF)
    void independentEndsSettleOnOneMember(@ForAll long seed) {
        check(seed, Mode.INDEPENDENT, Mode.INDEPENDENT);
    }

    @Property(seed = "2", tries = 40, shrinking = ShrinkingMode.OFF)
    void aMasterAndItsSlaveSettleOnOneMember(@ForAll long seed) {
        check(seed, Mode.MASTER, Mode.SLAVE);
    }

    static void check(long seed, Mode first, Mode second) {
        SplittableRandom random = new SplittableRandom(seed);
        int size = random.nextInt(8) == 0 ? GroupConfig.MAX_MEMBERS : random.nextInt(2, 5);
        int uniform = random.nextInt(8);
        GroupLab lab = new GroupLab(
                seed,
                IntStream.range(0, size)
                        .mapToObj(_ -> Kind.values()[uniform < 4 ? uniform : random.nextInt(4)])
                        .toList());
        lab.bfdMillis = 500;
        lab.delayMillis = random.nextInt(1, 150);
        lab.a.mode = first;
        lab.b.mode = second;
        for (End end : List.of(lab.a, lab.b)) {
            end.revertDelay = Optional.of(Duration.ofSeconds(random.nextInt(8))).filter(_ -> random.nextBoolean());
            end.start();
        }
        List<List<String>> switchovers = makeTrouble(lab, random);

        lab.a.start();
        lab.b.start();
        lab.loss = 0;
        lab.jitterMillis = 0;
        lab.a.circuit.setState(GroupLab.UP);
        lab.b.circuit.setState(GroupLab.UP);
        // Signalling takes the longest, to notice that its peer has restarted and to connect again.
        lab.run(lab.kinds.contains(Kind.L2TP) || lab.kinds.contains(Kind.LDP) ? 240_000 : 60_000);

        String story = "seed " + seed + ", " + lab.kinds + "\n" + lab.a.group.status() + "\n" + lab.b.group.status();
        assertThat(switchovers).as("each switchover has one result").allMatch(result -> result.size() == 1);
        assertThat(lab.a.received).doesNotHaveDuplicates().allMatch(frame -> frame % 2 == 0);
        assertThat(lab.b.received).doesNotHaveDuplicates().allMatch(frame -> frame % 2 == 1);
        List<String> whole = IntStream.range(0, size)
                .filter(member -> !lab.a.cut[member] && !lab.b.cut[member])
                .mapToObj(member -> "m" + member)
                .toList();
        assertThat(lab.a.active()).as(story).isEqualTo(lab.b.active()).isIn(whole.isEmpty() ? List.of("none") : whole);

        lab.a.forget();
        lab.b.forget();
        lab.runWithFrames(3);
        lab.run(40_000);
        for (End end : List.of(lab.a, lab.b)) {
            assertThat(end.events).as(story).isEmpty();
            if (!whole.isEmpty()) {
                assertThat(end.received).as(story).hasSize(3);
            }
        }
    }

    /** Returns the results of the manual switchovers that no restart has cut short. */
    private static List<List<String>> makeTrouble(GroupLab lab, SplittableRandom random) {
        List<List<String>> switchovers = new ArrayList<>();
        for (int step = random.nextInt(1, 30); step > 0; step--) {
            End end = random.nextBoolean() ? lab.a : lab.b;
            int member = random.nextInt(lab.kinds.size());
            switch (random.nextInt(13)) {
                case 0 -> end.cut[member] = true;
                case 1 -> lab.cut(member, true);
                case 2, 3, 4 -> lab.cut(member, false);
                case 5 -> {
                    switchovers.clear();
                    end.boot();
                    end.start();
                }
                case 6 -> end.pseudowires.get(member).reset();
                case 7 -> end.circuit.setState(random.nextBoolean() ? GroupLab.UP : InterfaceState.ABSENT);
                case 8 -> {
                    lab.loss = random.nextDouble(0.5);
                    lab.jitterMillis = random.nextInt(400);
                }
                case 9 -> {
                    // Only this end sees so short a fault.
                    end.tunnels.get(member).setUp(false);
                    lab.run(random.nextInt(50));
                    end.tunnels.get(member).setUp(true);
                }
                case 10 ->
                    end.group(IntStream.range(0, lab.kinds.size())
                            .filter(other -> other != member)
                            .toArray());
                default -> switchovers.add(end.switchover("m" + member));
            }
            lab.runWithFrames(3);
            lab.run(random.nextBoolean() ? random.nextInt(100) : random.nextInt(6000));
        }
        return switchovers;
    }
}
