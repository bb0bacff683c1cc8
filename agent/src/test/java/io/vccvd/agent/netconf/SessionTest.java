package io.vccvd.agent.netconf;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.vccvd.agent.Wiring;
import io.vccvd.agent.managed.ManagedObjects;
import io.vccvd.agent.managed.event.EventRoute;
import io.vccvd.agent.managed.event.EventSources;
import io.vccvd.agent.managed.event.EventStream;
import io.vccvd.agent.managed.state.Lsps;
import io.vccvd.agent.managed.state.Pseudowires;
import io.vccvd.agent.managed.state.Uptime;
import io.vccvd.agent.store.Datastore;
import io.vccvd.agent.store.StateDirectory;
import io.vccvd.agent.time.ManualClock;
import io.vccvd.dataplane.engine.Engine;
import io.vccvd.yang.codec.Element;
import io.vccvd.yang.data.DataException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.channels.Channels;
import java.nio.channels.Pipe;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A server in virtual time, with faults that no client could cause. */
@Timeout(120)
class SessionTest {
    private final ManualClock clock = new ManualClock();
    private final Deque<AutoCloseable> owned = new ArrayDeque<>();
    private final CountDownLatch disconnected = new CountDownLatch(1);

    private StateDirectory directory;
    private ManagedObjects objects;
    private NetconfServer server;
    private Pipe requests;
    private NetconfClient client;

    private <T extends AutoCloseable> T own(T part) {
        owned.push(part);
        return part;
    }

    @BeforeEach
    void start(@TempDir Path path) throws IOException, DataException {
        directory = own(StateDirectory.open(path));
        Datastore datastore = new Datastore(directory, List.of(), clock, (_, _, _) -> {});
        objects = Wiring.managedObjects(
                datastore,
                own(Engine.start(true, _ -> {})),
                new EventSources(own(new EventRoute()), new Pseudowires(), new Lsps()),
                new EventStream(),
                new Uptime(clock));
        server = own(new NetconfServer(objects));
        Wiring.netconf(objects, server);
        datastore.restore();
        requests = Pipe.open();
        Pipe replies = Pipe.open();
        List.of(requests.source(), requests.sink(), replies.source(), replies.sink())
                .forEach(this::own);
        server.accept(
                "root",
                Optional.empty(),
                new Transport(
                        Channels.newInputStream(requests.source()),
                        Channels.newOutputStream(replies.sink()),
                        disconnected::countDown,
                        () -> false));
        client = new NetconfClient(
                Channels.newInputStream(replies.source()), Channels.newOutputStream(requests.sink()), () -> {});
    }

    @AfterEach
    void stop() throws Exception {
        while (!owned.isEmpty()) {
            owned.pop().close();
        }
    }

    private Element get(String container) throws IOException, DataException {
        return client.get(xml -> xml.start(container).end());
    }

    @Test
    void aRequestThatThrowsGetsAnErrorAndTheSessionGoesOn() throws IOException, DataException {
        objects.operational().add("engine", _ -> {
            throw new IllegalStateException("a secret");
        });
        objects.operational().add("peers", _ -> {
            throw new StackOverflowError();
        });
        assertThatThrownBy(() -> get("engine"))
                .hasMessageContaining("internal error")
                .hasMessageNotContaining("secret");
        assertThatThrownBy(() -> get("peers")).hasMessageContaining("ran out of memory");
        assertThat(get("alarms").textAt("alarms/number-of-alarms")).contains("0");
    }

    @Test
    void aClientThatStallsInALargeRequestIsDroppedButAnIdleOneIsNot() throws Exception {
        get("alarms");
        clock.advance(Duration.ofHours(1));
        assertThat(disconnected.getCount()).isOne();
        // This returns only once the session has read most of it.
        Channels.newOutputStream(requests.sink()).write(("\n#9000000\n" + " ".repeat(1_000_000)).getBytes(UTF_8));
        clock.advance(Pace.PATIENCE.minusSeconds(1));
        assertThat(disconnected.getCount()).isOne();
        while (!disconnected.await(1, TimeUnit.MILLISECONDS)) {
            clock.advance(Duration.ofSeconds(1));
        }
        assertThat(server.sessions()).isEmpty();
    }

    @Test
    void anActionMayNotHoldALargeRequest() {
        assertThatThrownBy(() -> client.call(xml -> xml.start("action", Element.YANG)
                        .text(" ".repeat(300_000))
                        .end()))
                .hasMessageContaining("far larger than any action needs");
    }

    @Test
    void loggingInIsTimedByTheMonotonicClock() throws IOException {
        InetSocketAddress address = own(new SshEndpoint(server, HostKeys.load(directory)))
                .start(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
        Socket silent = own(new Socket(address.getAddress(), address.getPort()));
        assertThat(silent.getInputStream().read()).isEqualTo('S');
        clock.step(Duration.ofDays(1));
        clock.advance(Duration.ofSeconds(59));
        silent.setSoTimeout(50);
        assertThatThrownBy(() -> silent.getInputStream().readAllBytes()).isInstanceOf(SocketTimeoutException.class);
        clock.advance(Duration.ofSeconds(2));
        silent.setSoTimeout(60_000);
        silent.getInputStream().readAllBytes();
        assertThat(silent.getInputStream().read()).isEqualTo(-1);
    }
}
