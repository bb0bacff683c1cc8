package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.action.Check.Name;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.SegmentText;
import io.vccvd.agent.managed.state.SelectionNote;
import io.vccvd.agent.managed.state.TraceText;
import io.vccvd.dataplane.ping.Probe;
import io.vccvd.dataplane.pw.FlowLabel;
import io.vccvd.dataplane.pw.PseudowireStatus;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Terms;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.dataplane.vccv.channel.HopProbe;
import io.vccvd.yang.data.DataError;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Says what the evidence proves of the path. What it does not prove cannot be tested: only the {@link PathFault} fails. */
final class PathChecks {
    private final Evidence seen;
    private final PseudowireStatus status;
    private final Optional<Check> fault;
    private final Pseudowires pseudowires;
    private final Optional<HopProbe.Answer> beyondSwitches;

    PathChecks(
            Evidence seen, Optional<Check> fault, Pseudowires pseudowires, Optional<HopProbe.Answer> beyondSwitches) {
        this.beyondSwitches = beyondSwitches;
        this.seen = seen;
        this.fault = fault;
        this.pseudowires = pseudowires;
        status = seen.status();
    }

    /** Whether the packets that are exchanged may be another service's, so that they prove nothing of this one. */
    boolean isMisconnected() {
        return fault.filter(check -> check.name() == Name.FAR_END).isPresent();
    }

    /** A check that was not proved. The reason is the fault, if there is one. */
    Check untested(Name name, String otherwise) {
        return Check.untested(
                name,
                fault.map(check -> "because " + CanonicalForm.of(check.name()) + " fails")
                        .orElse(otherwise));
    }

    List<Check> all() {
        return List.of(setup(), settings(), transmit(), receive(), ping(), farEnd(), bfd());
    }

    /** Why there is no ping that the peer answers. */
    String whyNoPing() {
        if (seen.inBand().isEmpty()) {
            return SelectionNote.of(status)
                    .filter(_ -> status.selection().channel().isEmpty())
                    .orElse("it needs icmp-ping or lsp-ping in cv-types at both ends");
        } else if (seen.all().arrived()) {
            return "the peer answers pings only over plain IP; icmp-ping would be answered on the pseudowire";
        }
        OptionalInt code = seen.all().errorCode();
        return code.isPresent()
                ? "return code %d: %s".formatted(code.getAsInt(), TraceText.ofReturnCode(code.getAsInt()))
                : seen.all().silent() ? "the peer advertises pings, but answers none" : "the time ran out";
    }

    private Check setup() {
        if (PathFault.ofSetup(status).isPresent()) {
            return untested(Name.SETUP, "");
        }
        return Check.pass(
                Name.SETUP,
                "%s, on tunnel %s, with the %s %d in and %d out"
                        .formatted(
                                seen.isStatic() ? "static" : "signalled",
                                DataError.quote(status.config().tunnel()),
                                seen.isMpls() ? "labels" : "session IDs",
                                status.inbound(),
                                status.outbound()));
    }

    private Check settings() {
        Optional<Terms> terms = status.negotiation().terms();
        boolean shown = !seen.isStatic() || (seen.transmits() && seen.receives() && !isMisconnected());
        if (terms.isEmpty() || !shown) {
            return untested(Name.SETTINGS, "nothing is signalled, and no VCCV has crossed both ways");
        }
        List<CvType> types = status.selection().asMasks().allCvTypes();
        return Check.pass(
                Name.SETTINGS,
                (terms.get().sendsControlWord() ? "a control word" : "no control word")
                        + flowLabels(terms.get().flowLabel()) + ", and "
                        + (types.isEmpty() ? "no VCCV" : CanonicalForm.of(types)));
    }

    /** All VCCV has one flow label, and so tests only one of the paths that frames may take (RFC 6391 §7). */
    private static String flowLabels(FlowLabel label) {
        if (!label.isUsed()) {
            return "";
        }
        String ways = !label.receive() ? "sent" : !label.transmit() ? "received" : "both ways";
        return ", flow labels " + ways + " (one flow's path was tested)";
    }

    private Check transmit() {
        return seen.transmits() && !isMisconnected()
                ? Check.pass(Name.TRANSMIT, seen.all().arrived() ? "pings reach the peer" : "the peer hears BFD")
                : untested(Name.TRANSMIT, whyNoDirection());
    }

    private Check receive() {
        return seen.receives() && !isMisconnected()
                ? Check.pass(
                        Name.RECEIVE,
                        seen.allInBand().succeeded() ? "replies arrive on the pseudowire" : "the peer's BFD arrives")
                : untested(Name.RECEIVE, whyNoDirection());
    }

    private String whyNoDirection() {
        return seen.bfd() == Evidence.Bfd.UP
                ? "BFD is too slow to show it within the test, and " + whyNoPing()
                : whyNoPing();
    }

    private Check ping() {
        if (seen.loss() == Evidence.Loss.UNSETTLED) {
            return untested(
                    Name.PING,
                    "%d of %d were lost, and the time or the bandwidth allowed too few more to tell why"
                            .formatted(seen.allInBand().lost(), seen.allInBand().sent()));
        }
        return seen.inBand().entrySet().stream()
                .filter(type -> type.getValue().succeeded() && !isMisconnected())
                .max(Comparator.comparing(type -> type.getValue().count(Probe.Outcome.SUCCESS)
                        - type.getValue().lost()))
                .map(type -> Check.pass(
                        Name.PING,
                        "%d of %d answered (%s)"
                                .formatted(
                                        type.getValue().count(Probe.Outcome.SUCCESS),
                                        type.getValue().sent(),
                                        CanonicalForm.of(type.getKey()))))
                .orElseGet(() -> untested(Name.PING, whyNoPing()));
    }

    /** BFD and ICMP name no pseudowire, so they pass where two are swapped in both directions. */
    private Check farEnd() {
        String service = status.config().identity().isPresent()
                ? "this service's names"
                : "PW ID " + status.config().pwId();
        boolean bothWays = seen.transmits() && seen.receives();
        if (seen.lspPings().arrived() && beyondSwitches.isPresent()) {
            HopProbe.Answer far = beyondSwitches.get();
            return far.asked()
                    .describe()
                    .map(name -> Check.pass(
                            Name.FAR_END, SegmentText.ofFarEnd(far) + ", confirms " + name + " in an LSP ping"))
                    .orElseGet(() -> untested(Name.FAR_END, "a switching PE withholds the last segment's name"));
        } else if (seen.lspPings().arrived()) {
            return Check.pass(Name.FAR_END, "it confirms " + service + " in an LSP ping");
        } else if (bothWays && !seen.isStatic()) {
            return Check.pass(Name.FAR_END, "it has signalled " + service + ", and answers on it");
        } else if (bothWays && hasCookieOfItsOwn()) {
            return Check.pass(Name.FAR_END, "it sends the cookie that only this session has");
        } else if (!bothWays || seen.inBand().containsKey(CvType.LSP_PING)) {
            return untested(Name.FAR_END, bothWays ? "the peer did not confirm an LSP ping" : whyNoDirection());
        }
        return untested(
                Name.FAR_END,
                seen.isMpls()
                        ? "only lsp-ping names a static pseudowire; add it to cv-types at both ends"
                        : "nothing names a static session; give each one cookies of its own");
    }

    private boolean hasCookieOfItsOwn() {
        String cookie = localCookie(status);
        return !cookie.isEmpty()
                && pseudowires.byIndex().values().stream()
                                .filter(other -> localCookie(other.status()).equalsIgnoreCase(cookie))
                                .count()
                        == 1;
    }

    private static String localCookie(PseudowireStatus status) {
        return status.config().setup() instanceof Setup.StaticL2tp session ? session.localCookie() : "";
    }

    private Check bfd() {
        // A session that is up on a path with a fault may only be slow to notice it.
        boolean up = seen.bfd() == Evidence.Bfd.PROVEN
                || (seen.bfd() == Evidence.Bfd.UP
                        && (fault.isEmpty() || seen.allInBand().succeeded()));
        if (up && !isMisconnected()) {
            long micros = status.bfd().orElseThrow().detectionTime();
            return Check.pass(Name.BFD, "up, and detects a failure in " + Math.ceilDiv(micros, 1000) + " ms");
        }
        if (status.bfd().isEmpty() && status.selection().sbfd().isPresent()) {
            return untested(
                    Name.BFD, SelectionNote.of(status).orElse("this end only reflects S-BFD; verify at the peer"));
        }
        return status.config().capabilities().allCvTypes().stream().allMatch(CvType::isPing)
                ? Check.untested(Name.BFD, "cv-types has no BFD type")
                : untested(Name.BFD, SelectionNote.of(status).orElse("no BFD type was selected"));
    }
}
