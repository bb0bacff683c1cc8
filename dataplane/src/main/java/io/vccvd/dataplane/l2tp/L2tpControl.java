package io.vccvd.dataplane.l2tp;

import io.netty.buffer.ByteBuf;
import io.vccvd.dataplane.Internal;
import io.vccvd.dataplane.pw.ControlProtocol;
import io.vccvd.dataplane.pw.L2tpDemultiplexer;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.Restarts;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.time.Scheduler;
import io.vccvd.dataplane.time.WorkQueue;
import io.vccvd.dataplane.wire.Discard;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** An engine's L2TPv3 control plane. Only the far ends of tunnels that have signalled pseudowires are heard. */
public final class L2tpControl implements ControlProtocol, L2tpDemultiplexer.ControlReceiver {
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final Peers peers;
    private final WorkQueue<Call> work;
    private final SessionIds sessionIds;
    private final Map<Tunnel, Lcce> ends = new LinkedHashMap<>();
    private int serialNumber;

    /** {@code random} must be unpredictable: it makes the IDs, the cookies and the nonces. */
    public L2tpControl(Scheduler scheduler, RandomGenerator random, Peers peers, IntPredicate sessionInUse) {
        this.scheduler = scheduler;
        this.random = random;
        this.peers = peers;
        sessionIds = new SessionIds(random, sessionInUse);
        work = new WorkQueue<>(scheduler, Call::evaluate);
    }

    @Override
    public Signal open(Pseudowire pseudowire, Tunnel tunnel) {
        Lcce lcce =
                ends.computeIfAbsent(tunnel, _ -> new Lcce(this, tunnel, scheduler, random, peers, work, sessionIds));
        return lcce.open(pseudowire);
    }

    @Override
    public void vacate(int sessionId) {
        Optional.ofNullable(sessionIds.find(sessionId)).ifPresent(Call::renumber);
    }

    /** Follows an edit that a tunnel has taken in place. If that ends the connection, each pseudowire must open another. */
    @Internal
    public void edited(Tunnel tunnel, TunnelConfig before) {
        if (Restarts.ofControlConnection(before, tunnel.config()).isPresent()) {
            retire(tunnel);
        } else {
            Optional.ofNullable(ends.get(tunnel)).ifPresent(Lcce::settingsChanged);
        }
    }

    /** Ends a tunnel's control connection, before the tunnel goes. */
    public void retire(Tunnel tunnel) {
        retire(tunnel, new ControlException(ControlConnection.SHUTTING_DOWN, "the tunnel was changed or shut down"));
    }

    void retire(Tunnel tunnel, ControlException why) {
        Optional.ofNullable(ends.remove(tunnel)).ifPresent(lcce -> lcce.stop(why));
    }

    boolean isInService(Lcce lcce) {
        return lcce.equals(ends.get(lcce.tunnel()));
    }

    @Override
    public @Nullable Discard receive(ByteBuf message, Predicate<Tunnel> isSource, int sourcePort) {
        Lcce lcce = ends.values().stream()
                .filter(end -> isSource.test(end.tunnel()))
                .findFirst()
                .orElse(null);
        try {
            return lcce == null ? Discard.UNKNOWN_SESSION : lcce.receive(message, sourcePort);
        } catch (ControlException _) {
            return Discard.MALFORMED;
        }
    }

    int nextSerialNumber() {
        return ++serialNumber;
    }
}
