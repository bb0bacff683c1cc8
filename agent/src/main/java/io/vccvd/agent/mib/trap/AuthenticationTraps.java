package io.vccvd.agent.mib.trap;

import io.vccvd.agent.mib.SystemMib;
import io.vccvd.agent.snmp.notify.Lane;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.time.Clock;
import io.vccvd.dataplane.time.RateLimit;
import java.util.List;
import org.snmp4j.mp.SnmpConstants;

/** authenticationFailure (RFC 3418), at most once a second, so that a guesser cannot flood the targets. */
public final class AuthenticationTraps {
    private final Datastore datastore;
    private final Clock clock;
    private final Lane lane;
    private final RateLimit limit = RateLimit.perSecond(1, 1);

    public AuthenticationTraps(Datastore datastore, Clock clock, Lane lane) {
        this.datastore = datastore;
        this.clock = clock;
        this.lane = lane;
    }

    public synchronized void failed() {
        if (datastore.running().system().flag(SystemMib.SWITCH) && limit.take(clock.nanos())) {
            lane.send(SnmpConstants.authenticationFailure, List.of());
        }
    }
}
