package io.vccvd.agent.managed.action;

import io.vccvd.agent.managed.action.Check.Cause;
import io.vccvd.agent.managed.action.Check.Name;
import io.vccvd.agent.managed.state.FindingText;
import io.vccvd.agent.managed.state.ManagedPseudowire;
import io.vccvd.dataplane.ping.PingRequest;
import io.vccvd.dataplane.pw.Overhead;
import io.vccvd.dataplane.vccv.CvType;
import io.vccvd.yang.data.DataException;
import java.net.Inet4Address;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** Tests with pings whether the core has room, both ways, for a customer's packet of the pseudowire's mtu. */
final class FullSizeCheck {
    private static final Name NAME = Name.FULL_SIZE_FRAME;

    /** An LSP ping's size is a multiple of this. */
    private static final int WORD = 4;

    /** What a reply lacks of its request: the Router Alert option and the Target FEC Stack, for a PW ID over IPv4. */
    private static final int USUAL_REPLY_SHORTFALL = 28;

    /** The same for the longest name, which is a FEC 129 over IPv6. */
    private static final int LARGEST_REPLY_SHORTFALL = 96;

    /** By how much the core is too small is found to the byte up to this, and roughly beyond. */
    private static final int EXACT_SHORTFALL = 32;

    private final ManagedPseudowire pseudowire;
    private final Prober prober;
    private final Evidence seen;
    private final PathChecks path;
    private final int mtu;
    private final int size;

    FullSizeCheck(ManagedPseudowire pseudowire, Prober prober, Evidence seen, PathChecks path) {
        this.pseudowire = pseudowire;
        this.prober = prober;
        this.seen = seen;
        this.path = path;
        mtu = seen.status().config().mtu();
        size = mtu + Overhead.ofPing(seen.status());
    }

    Check run() throws DataException {
        Optional<String> firstLink =
                FindingText.coreMtu(pseudowire, pseudowire.pseudowire().findings());
        if (firstLink.isPresent()) {
            return Check.fail(NAME, Cause.CORE_MTU_TOO_SMALL, firstLink.get());
        } else if (seen.status().config().signalledMtu().isEmpty()) {
            return Check.untested(NAME, "this pw-type has no frames");
        } else if (size + LARGEST_REPLY_SHORTFALL + WORD > PingRequest.MAX_SIZE) {
            return Check.untested(NAME, "no ping is as large as the mtu of " + mtu);
        }
        // Probes that are lost anyway, or are answered by another service, say nothing of this one's MTU.
        boolean reliable = seen.loss() != Evidence.Loss.REPEATED && !path.isMisconnected();
        if (reliable && small(CvType.ICMP_PING).succeeded()) {
            return byIcmp();
        }
        return reliable && small(CvType.LSP_PING).arrived() ? byLspPing() : path.untested(NAME, path.whyNoPing());
    }

    private Answers small(CvType type) {
        return seen.inBand().getOrDefault(type, Answers.NONE);
    }

    private Check byIcmp() throws DataException {
        Prober.Kind kind = Prober.Kind.inBand(CvType.ICMP_PING);
        Answers full = prober.attempt(kind, size);
        return full.succeeded() ? passed() : tooSmall(kind, full, 1);
    }

    /** An LSP ping cannot have every size, and its reply is smaller than its request. */
    private Check byLspPing() throws DataException {
        Prober.Kind kind = Prober.Kind.inBand(CvType.LSP_PING);
        boolean usual = seen.status().config().identity().isEmpty()
                && pseudowire.pseudowire().vccv().farEnd().isEmpty()
                && seen.status().tunnel().remoteAddress() instanceof Inet4Address;
        if (small(CvType.LSP_PING).succeeded()
                && prober.attempt(kind, size + (usual ? USUAL_REPLY_SHORTFALL : LARGEST_REPLY_SHORTFALL))
                        .succeeded()) {
            return passed();
        }
        Answers nearest = prober.attempt(kind, size - size % WORD);
        return nearest.arrived()
                ? Check.untested(
                        NAME,
                        "a packet of %d bytes reaches the peer, but only icmp-ping can prove exactly %d, and the way back"
                                .formatted(mtu - size % WORD, mtu))
                : tooSmall(kind, nearest, WORD);
    }

    private Check passed() {
        return Check.pass(NAME, "a packet of " + mtu + " bytes crosses both ways");
    }

    private Check tooSmall(Prober.Kind kind, Answers full, int step) throws DataException {
        if (!full.silent()) {
            return Check.untested(NAME, "the time or the bandwidth allowed too few probes of that size");
        }
        List<Integer> sizes = IntStream.concat(
                        IntStream.rangeClosed(0, EXACT_SHORTFALL),
                        IntStream.iterate(
                                2 * EXACT_SHORTFALL, shortfall -> shortfall < 2 * size, shortfall -> 2 * shortfall))
                .map(shortfall -> Math.max(0, size - shortfall) / step * step)
                .distinct()
                .sorted()
                .boxed()
                .toList();
        // The last is the full size again, since the first ones may have met a short outage.
        Answers smaller = prober.sweep(kind, sizes);
        if (smaller.silent()) {
            return Check.fail(NAME, Cause.NO_REPLY, "the peer stopped answering pings of any size during the test");
        }
        OptionalInt largest = smaller.largest();
        if (largest.isEmpty()) {
            return Check.untested(NAME, "pings of that size were lost, and there was no time to try smaller ones");
        } else if (largest.getAsInt() >= size - size % step) {
            return Check.fail(
                    NAME, Cause.LOSS, "%d pings of that size were lost, and then one crossed".formatted(full.lost()));
        } else if (smaller.sent() < sizes.size()) {
            return Check.fail(
                    NAME,
                    Cause.CORE_MTU_TOO_SMALL,
                    "a packet of " + mtu + " bytes is lost in the core, and smaller ones cross");
        }
        return Check.fail(
                NAME,
                Cause.CORE_MTU_TOO_SMALL,
                "a packet of %d bytes is lost in the core; the largest that crossed had %d, which is %d short"
                        .formatted(mtu, mtu - size + largest.getAsInt(), size - largest.getAsInt()));
    }
}
