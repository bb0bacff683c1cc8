package io.vccvd.agent.managed;

import io.vccvd.dataplane.ping.ReplyMode;
import io.vccvd.dataplane.tp.Encapsulation;
import io.vccvd.dataplane.tp.TraceResult;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The actions of vccvd-mpls-tp. */
final class LspActions {
    private LspActions() {}

    static void register(Actions actions, Lsps lsps, LspState state) {
        actions.add(
                Lsps.LIST,
                "clear-counters",
                (key, _, _, _) -> lsps.require(key.getFirst()).counters().clear());
        actions.add(
                Lsps.LIST,
                "trace",
                (key, input, output, caller) ->
                        state.fillTrace(output, trace(lsps, lsps.require(key.getFirst()), input, caller)));
        actions.add(Lsps.LIST, "ping", (key, input, output, caller) -> {
            ManagedLsp lsp = lsps.require(key.getFirst());
            Encapsulation encapsulation = Names.parse(Encapsulation.class, input.text("encapsulation"));
            PingCall call = new PingCall(
                    Lsps.pathOf(lsp.name()),
                    input,
                    caller,
                    (request, listener) -> lsps.ping(lsp, request, encapsulation, input.integer("ttl"), listener));
            call.run(
                    PingCall.request(input, Optional.empty(), ReplyMode.CONTROL_CHANNEL, Optional.empty(), false),
                    output);
        });
    }

    private static TraceResult trace(Lsps lsps, ManagedLsp lsp, Container input, Actions.Caller caller)
            throws DataException {
        Results<TraceResult> results = new Results<>();
        Runnable cancel = lsps.trace(lsp, LspSettings.trace(input), new TraceResult.Listener() {
            @Override
            public void finished(TraceResult result) {
                results.add(result);
                results.end(Optional.empty());
            }

            @Override
            public void failed(String reason) {
                results.end(Optional.of(reason));
            }
        });
        List<TraceResult> found = new ArrayList<>();
        results.await(caller, cancel, found::add, "trace", Lsps.pathOf(lsp.name()));
        return found.getFirst();
    }
}
