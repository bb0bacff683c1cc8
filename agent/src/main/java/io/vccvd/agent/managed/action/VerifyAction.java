package io.vccvd.agent.managed.action;

import static java.util.stream.Collectors.toSet;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.EngineState;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.wire.Discard;
import io.vccvd.dataplane.wire.Offender;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.DataException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The verify action of vccvd-pseudowire: the test by which a service is handed over. */
public final class VerifyAction implements Actions.Handler {
    /** For how long a frame of an unknown VLAN counts as a sign of what the customer sends. */
    private static final Duration STRAY_FRAMES_COUNT = Duration.ofMinutes(1);

    private final Pseudowires pseudowires;
    private final EngineState engine;
    private final Prober.Pings pings;
    private final CircuitChecks circuits;
    private final Clock clock;

    public VerifyAction(Pseudowires pseudowires, EngineState engine, OnDemandOam oam, VlanTraffic vlans, Clock clock) {
        this(pseudowires, engine, oam::ping, vlans, clock);
    }

    VerifyAction(Pseudowires pseudowires, EngineState engine, Prober.Pings pings, VlanTraffic vlans, Clock clock) {
        this.pseudowires = pseudowires;
        this.engine = engine;
        this.pings = pings;
        this.clock = clock;
        circuits = new CircuitChecks(pseudowires, vlans);
    }

    @Override
    public void run(List<String> key, Container input, Container.Builder output, Actions.Caller caller)
            throws DataException {
        ManagedPseudowire pseudowire = pseudowires.require(key.getFirst());
        Prober prober = new Prober(pseudowire, pings, caller, clock, Duration.ofMillis(input.number("timeout")));
        Collection<Check> checks = test(pseudowire, prober);
        if (!pseudowire.equals(pseudowires.byIndex().get(pseudowire.index()))) {
            throw prober.abandon("the pseudowire was deleted during the test");
        }
        output.set("verdict", verdict(checks));
        checks.forEach(check -> output.entry(
                "check",
                entry -> entry.set("number", check.name().ordinal() + 1)
                        .set("name", CanonicalForm.of(check.name()))
                        .set("result", CanonicalForm.of(check.result()))
                        .set("cause", check.cause().map(CanonicalForm::of))
                        .set("detail", DataError.printable(check.detail()))));
    }

    private Collection<Check> test(ManagedPseudowire pseudowire, Prober prober) throws DataException {
        long framesBefore = VlanTraffic.frames(pseudowire);
        Evidence seen = new Examination(
                        pseudowire,
                        prober,
                        new StrayNumbers(engine, pseudowire.status().tunnel()))
                .run();
        Optional<Check> fault = PathFault.of(pseudowire, seen);
        PathChecks path = new PathChecks(
                seen, fault, pseudowires, pseudowire.pseudowire().vccv().farEnd());

        List<Check> checks = new ArrayList<>(path.all());
        checks.add(new FullSizeCheck(pseudowire, prober, seen, path).run());
        checks.add(CircuitChecks.local(seen.status()));
        checks.add(CircuitChecks.remote(pseudowire, seen, path));
        List<Offender> strayFrames = engine.totals().offenders(Discard.UNKNOWN_VLAN).stream()
                .filter(stray -> clock.nanos() - stray.lastSeen() < STRAY_FRAMES_COUNT.toNanos())
                .toList();
        circuits.vlan(pseudowire, seen.status(), VlanTraffic.frames(pseudowire) > framesBefore, strayFrames)
                .ifPresent(checks::add);

        Map<Check.Name, Check> report = new EnumMap<>(Check.Name.class);
        Stream.concat(checks.stream(), fault.stream()).forEach(check -> report.put(check.name(), check));
        return report.values();
    }

    private static String verdict(Collection<Check> checks) {
        Set<Check.Result> results = checks.stream().map(Check::result).collect(toSet());
        if (results.contains(Check.Result.FAIL)) {
            return "failed";
        }
        return results.contains(Check.Result.CANNOT_BE_TESTED) ? "incomplete" : "passed";
    }
}
