package io.vccvd.dataplane.measure;

import io.vccvd.dataplane.wire.Discard;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The sessions that one channel has running, by their identifiers. */
final class Sessions {
    private final MeasurementNode node;
    private final MeasuredChannel channel;
    private final Map<Integer, Querier> running = new HashMap<>();

    Sessions(MeasurementNode node, MeasuredChannel channel) {
        this.node = node;
        this.channel = channel;
    }

    /** Starts a session in traffic class 0, which is that of the frames. {@code queried} runs for each query. */
    Querier start(Querier.Plan plan, MeasurementListener listener, Runnable queried) {
        int session = unusedIdentifier();
        Querier querier = new Querier(node, channel, session, plan, listener, queried, () -> {
            running.remove(session);
            node.countActive(-1);
        });
        running.put(session, querier);
        node.countActive(1);
        querier.start();
        return querier;
    }

    /** Returns why the response was discarded, or null. */
    @Nullable
    Discard receive(Message response, @Nullable TlvBlock tlvs, Arrival arrival) {
        Querier querier = running.get(response.session());
        return querier == null ? Discard.UNEXPECTED_REPLY : querier.receive(response, tlvs, arrival);
    }

    private int unusedIdentifier() {
        int session;
        do {
            session = node.scheduler().random().nextInt() << Message.DS_BITS;
        } while (running.containsKey(session));
        return session;
    }
}
