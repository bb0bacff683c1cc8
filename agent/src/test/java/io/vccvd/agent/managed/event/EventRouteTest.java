package io.vccvd.agent.managed.event;

import static org.assertj.core.api.Assertions.assertThat;

import io.vccvd.agent.managed.state.ManagedLsp;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.tp.LspStatus;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class EventRouteTest {
    private static final int SOURCES = 5;

    @Test
    void anUrgentListenerHearsAllThatWaitsAndTheRestKeepTheirOrder() {
        List<String> heard = new ArrayList<>();
        try (EventRoute route = new EventRoute()) {
            route.addListener(new Scribe("log", heard));
            route.addUrgentListener(new Scribe("trap", heard));
            route.offer(changed(lsp(1), 1));
            route.execute(() -> heard.add("work"));
            route.offer(peer(1, 1));
            route.start();
            drain(route);
        }
        assertThat(heard).containsExactly("trap lsp1 0>1", "trap peer1 1", "log lsp1 0>1", "work", "log peer1 1");
    }

    @Test
    void beyondTheLimitEachLspAndPeerKeepsOneEventFromItsFirstStateToItsLast() {
        List<String> heard = new ArrayList<>();
        try (EventRoute route = new EventRoute(2)) {
            route.addUrgentListener(new Scribe("trap", heard));
            for (int step = 1; step <= 1000; step++) {
                route.offer(changed(lsp(1), step));
                route.offer(peer(1, step));
            }
            route.start();
            drain(route);
        }
        assertThat(heard).containsExactly("trap lsp1 0>1", "trap peer1 1", "trap lsp1 1>1000", "trap peer1 1000");
    }

    /** Otherwise the old one's deletion would clear the new one's alarm, which has the same name. */
    @Test
    void anOverflowedEventDoesNotOvertakeTheDeletionOfItsNamesake() {
        List<String> heard = new ArrayList<>();
        ManagedLsp old = lsp(1);
        try (EventRoute route = new EventRoute(0)) {
            route.addListener(new Scribe("log", heard));
            route.offer(changed(old, 1));
            route.offer(new ManagedEvent.LspDeleted(old));
            route.offer(changed(old, 2));
            route.offer(changed(new ManagedLsp(old.name(), 2, null, null), 7));
            route.start();
            drain(route);
        }
        assertThat(heard).containsExactly("log lsp1 deleted", "log lsp1 6>7");
    }

    /** The route's thread runs beside the offers, so batches are taken while events join them. */
    @Property(tries = 30, seed = "15")
    void whateverIsMergedEachListenerHearsAnUnbrokenChainThatEndsInTheLastState(
            @ForAll long seed, @ForAll @IntRange(max = 20) int limit) {
        Random random = new Random(seed);
        int[] steps = new int[SOURCES];
        List<Chain> chains = List.of(new Chain(), new Chain());
        try (EventRoute route = new EventRoute(limit)) {
            route.addUrgentListener(chains.getFirst());
            route.addListener(chains.getLast());
            route.start();
            for (int i = 0; i < 3000; i++) {
                int source = random.nextInt(SOURCES);
                route.offer(changed(lsp(source), ++steps[source]));
            }
            drain(route);
        }
        assertThat(chains).allSatisfy(chain -> {
            assertThat(chain.gaps).isZero();
            assertThat(chain.steps).isEqualTo(steps);
        });
    }

    /** A batch that is taken queues its events for the ordinary listeners behind the first marker. */
    private static void drain(EventRoute route) {
        for (int round = 0; round < 2; round++) {
            CompletableFuture<Boolean> reached = new CompletableFuture<>();
            route.execute(() -> reached.complete(true));
            reached.orTimeout(1, TimeUnit.MINUTES).join();
        }
    }

    /** The route only hands an LSP and its statuses on, so they need no engine behind them. */
    private static ManagedLsp lsp(int index) {
        return new ManagedLsp("lsp" + index, index, null, null);
    }

    private static ManagedEvent changed(ManagedLsp lsp, int step) {
        return new ManagedEvent.LspChanged(lsp, Optional.of(status(step - 1)), status(step));
    }

    private static LspStatus status(int step) {
        return new LspStatus(null, null, Optional.empty(), 0, step, Optional.empty(), null, Optional.empty());
    }

    private static ManagedEvent peer(int number, int step) {
        return new ManagedEvent.PeerChanged(new Peers.Peer(
                Peers.Protocol.LDP,
                "peer" + number,
                InetAddress.getLoopbackAddress(),
                step % 2 == 1,
                false,
                false,
                "",
                step,
                Map.of()));
    }

    private record Scribe(String name, List<String> heard) implements EventRoute.Listener {
        @Override
        public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
            heard.add("%s %s %d>%d"
                    .formatted(name, lsp.name(), before.orElseThrow().changedAt(), after.changedAt()));
        }

        @Override
        public void changed(Peers.Peer peer) {
            heard.add("%s %s %d".formatted(name, peer.name(), peer.changedAt()));
        }

        @Override
        public void deleted(ManagedLsp lsp) {
            heard.add("%s %s deleted".formatted(name, lsp.name()));
        }
    }

    private static final class Chain implements EventRoute.Listener {
        final int[] steps = new int[SOURCES];
        int gaps;

        @Override
        public void changed(ManagedLsp lsp, Optional<LspStatus> before, LspStatus after) {
            int source = (int) lsp.index();
            gaps += before.orElseThrow().changedAt() == steps[source] ? 0 : 1;
            steps[source] = (int) after.changedAt();
        }
    }
}
