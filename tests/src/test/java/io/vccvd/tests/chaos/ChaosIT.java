package io.vccvd.tests.chaos;

import static io.vccvd.tests.lab.Wait.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.tests.lab.Config;
import io.vccvd.tests.lab.Lab;
import io.vccvd.tests.lab.LocalSession;
import io.vccvd.tests.lab.NetSnmp;
import io.vccvd.tests.lab.SideBySide;
import io.vccvd.tests.lab.Trapd;
import io.vccvd.tests.lab.Xml;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Faults come and go in an order that a seed decides. After each round some stay, and everything that the agent says must
 * then agree with whether frames cross. The properties vccvd.chaos.seed and vccvd.chaos.minutes choose another run.
 */
@SideBySide
class ChaosIT {
    private static final long SEED = Long.getLong("vccvd.chaos.seed", 1);
    private static final Duration LENGTH = Duration.ofMinutes(Long.getLong("vccvd.chaos.minutes", 0));
    private static final int FEWEST_ROUNDS = 2;
    private static final int STEPS = 24;
    /** LDP and L2TP may have to wait out their own timers. */
    private static final Duration SETTLING = Duration.ofMinutes(3);

    private static final String STATUS = NetSnmp.PW + ".38.";
    private static final Pattern RANGE =
            Pattern.compile("OID: \\.1\\.3\\.6\\.1\\.2\\.1\\.10\\.246\\.0\\.([12])\t%1$s([0-9]+) [^\t]*\t%1$s([0-9]+) "
                    .formatted(Pattern.quote(STATUS)));

    @RegisterExtension
    final Lab lab = new Lab();

    private final Random random = new Random(SEED);
    private Network network;
    private LocalSession session;

    @Test
    @Timeout(value = 1, unit = TimeUnit.DAYS)
    void theAgentLivesAndTellsTheTruth() throws InterruptedException {
        network = new Network(lab);
        session = new LocalSession(network.agent);
        awaitAgreement("at the start");
        List<String> untouched = lastChanges();

        long end = System.nanoTime() + LENGTH.toNanos();
        for (int round = 1; round <= FEWEST_ROUNDS || end - System.nanoTime() > 0; round++) {
            stir(round);
            for (Fault fault : Fault.values()) {
                if (network.faults().contains(fault) && (!fault.isSteady() || random.nextInt(5) > 0)) {
                    network.toggle(fault, SEED);
                }
            }
            awaitAgreement("seed " + SEED + ", round " + round);
            assertThat(lastChanges())
                    .as("when the untouched pseudowires last changed")
                    .isEqualTo(untouched);
        }
        network.faults().stream().sorted().forEach(fault -> network.toggle(fault, SEED));
        awaitAgreement("at the end");
        session.edit(Config.change("a-udp", "<description>over</description>")).assertOk();
        eventually(() -> assertThat(session.get("<alarms/>").all("//alarm")).isEmpty());
        assertThat(lastChanges()).isEqualTo(untouched);
        assertThat(network.bystander.failures()).isZero();
        assertThat(network.agent.daemon().output()).doesNotContain("\tat io.vccvd");
    }

    /** The first round has every fault, in some order. */
    private void stir(int round) throws InterruptedException {
        List<Fault> steps = new ArrayList<>(round == 1 ? List.of(Fault.values()) : List.of());
        while (steps.size() < STEPS) {
            steps.add(Fault.values()[random.nextInt(Fault.values().length)]);
        }
        Collections.shuffle(steps, random);
        for (Fault fault : steps) {
            network.toggle(fault, random.nextLong());
            // Faults that pile up would hide each other, so most are brief.
            Thread.sleep(random.nextInt(5) == 0 ? random.nextInt(1500) : random.nextInt(100));
            if (network.faults().contains(fault) && fault.isSteady() && random.nextBoolean()) {
                network.toggle(fault, SEED);
            }
            Xml reply = session.edit(Config.change("a-udp", "<description>" + random.nextLong() + "</description>"));
            if (!network.faults().contains(Fault.DISK_FULL)) {
                reply.assertOk();
            }
            assertThat(network.agent.daemon().process().isAlive())
                    .as("the agent lives")
                    .isTrue();
        }
    }

    private List<String> lastChanges() {
        return Network.UNTOUCHED.stream()
                .map(name -> session.get(Config.change(name, "<state/>")).at("//state/last-change"))
                .toList();
    }

    private void awaitAgreement(String when) {
        long start = System.nanoTime();
        AtomicReference<Set<String>> crossed = new AtomicReference<>();
        Awaitility.await()
                .alias(when + ", with " + network.faults())
                .atMost(SETTLING)
                .pollInSameThread()
                .untilAsserted(() -> {
                    crossed.set(network.crossed());
                    assertThat(crossed.get()).containsAll(Network.UNTOUCHED);
                    if (network.faults().stream().allMatch(Fault::leavesAPath)) {
                        assertThat(crossed.get()).containsAll(Network.TROUBLED);
                    }
                    assertAgreement(crossed.get());
                });
        System.out.printf(
                "%s: agreement after %.1f s; faults %s; frames cross %s%n",
                when, (System.nanoTime() - start) / 1e9, new TreeSet<>(network.faults()), new TreeSet<>(crossed.get()));
    }

    private void assertAgreement(Set<String> crossed) {
        Xml all = session.get("<pseudowires/><alarms/>");
        for (String name : all.all("//pseudowire/name")) {
            String state = "//pseudowire[name='" + name + "']/state/";
            int index = (int) all.number(state + "pw-index");
            boolean up = all.at(state + "oper-status").equals("up");
            String faults = all.at(state + "local-faults") + all.at(state + "remote-faults");
            assertThat(up && faults.isEmpty())
                    .as("NETCONF has %s sound: %s %s", name, all.at(state + "down-reason"), faults)
                    .isEqualTo(crossed.contains(name));
            assertThat(all.all("//alarm[resource='" + name + "']").isEmpty())
                    .as("%s has no alarm", name)
                    .isEqualTo(crossed.contains(name));
            NetSnmp snmp = network.agent.snmp();
            assertThat(snmp.get(STATUS + index).equals("1"))
                    .as("SNMP has %s up", name)
                    .isEqualTo(up);
            assertThat(snmp.with(List.of("-Ox")).walk(NetSnmp.PW).stream()
                            .filter(line -> line.matches(Pattern.quote(NetSnmp.PW) + "\\.(39|41)\\." + index + " .*"))
                            .allMatch(line -> line.matches(".* = (Hex-STRING: 00 *|\"\")")))
                    .as("SNMP has %s without faults", name)
                    .isEqualTo(faults.isEmpty());
            assertThat(lastWord(network.traps, index))
                    .as("the last trap has %s up", name)
                    .isEqualTo(up);
            assertThat(lastWord(network.informs, index))
                    .as("the last inform has %s up", name)
                    .isEqualTo(up);
        }
    }

    /** Whether the last pwDown or pwUp whose range holds a pseudowire was pwUp. */
    private static boolean lastWord(Trapd receiver, int index) {
        return RANGE.matcher(receiver.output())
                .results()
                .filter(trap -> Integer.parseInt(trap.group(2)) <= index && index <= Integer.parseInt(trap.group(3)))
                .reduce(false, (_, trap) -> trap.group(1).equals("2"), (_, later) -> later);
    }
}
