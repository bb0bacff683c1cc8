package io.vccvd.agent.managed.event;

import io.vccvd.agent.managed.state.PeerState;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.yang.data.DataError;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/** Turns what happens to LDP sessions and L2TP control connections into log lines and YANG notifications. */
public final class PeerEvents implements EventRoute.Listener {
    private static final Logger LOG = LogManager.getLogger(PeerEvents.class);

    private final EventStream stream;

    public PeerEvents(EventStream stream) {
        this.stream = stream;
    }

    @Override
    public void changed(Peers.Peer peer) {
        if (peer.up()) {
            LOG.info("{} session {} is up", peer.protocol(), DataError.quote(peer.name()));
        } else {
            LOG.warn("{} session {} has ended: {}", peer.protocol(), DataError.quote(peer.name()), peer.detail());
        }
        stream.publish("peer-state-change", body -> PeerState.fill(body, peer));
    }
}
