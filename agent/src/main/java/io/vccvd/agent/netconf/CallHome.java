package io.vccvd.agent.netconf;

import static java.util.Objects.requireNonNull;

import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.time.Clock;
import io.vccvd.yang.data.Container;
import io.vccvd.yang.data.DataError;
import io.vccvd.yang.data.EntryList;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.apache.sshd.common.io.IoConnectFuture;
import org.apache.sshd.common.io.IoConnector;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.server.SshServer;
import org.jspecify.annotations.Nullable;

/** Keeps a TCP connection open to each manager that is to be called, and is the SSH server on it (RFC 8071). */
final class CallHome implements AutoCloseable {
    private static final Logger LOG = LogManager.getLogger(CallHome.class);

    private final SshServer ssh;
    private final Clock clock;
    private final Map<Container, Call> calls = new HashMap<>();
    private @Nullable IoConnector connector;

    CallHome(SshServer ssh, Clock clock) {
        this.ssh = ssh;
        this.clock = clock;
    }

    synchronized void start() {
        connector = ssh.getIoServiceFactory().createConnector(ssh.getSessionFactory());
        calls.values().forEach(Call::dial);
    }

    /** A manager whose entry is unchanged keeps its connection. */
    synchronized void configure(EntryList managers) {
        Set<Container> wanted = managers.stream().collect(Collectors.toSet());
        for (Container gone : calls.keySet().stream()
                .filter(manager -> !wanted.contains(manager))
                .toList()) {
            requireNonNull(calls.remove(gone)).hangUp();
        }
        for (Container manager : wanted) {
            if (!calls.containsKey(manager)) {
                Call call = new Call(manager);
                calls.put(manager, call);
                call.dial();
            }
        }
    }

    @Override
    public synchronized void close() {
        calls.values().forEach(Call::hangUp);
        calls.clear();
        if (connector != null) {
            connector.close(true);
        }
    }

    private final class Call {
        /** An edit that came over this very connection still gets its reply. */
        private static final long HANG_UP_SECONDS = 1;

        private final Container manager;
        private final InetSocketAddress address;
        private @Nullable IoSession connection;
        private boolean wanted = true;
        private boolean failing;

        Call(Container manager) {
            this.manager = manager;
            address = new InetSocketAddress(InetAddress.ofLiteral(manager.text("address")), manager.integer("port"));
        }

        void dial() {
            synchronized (CallHome.this) {
                if (wanted && connector != null) {
                    connector.connect(address, null, null).addListener(this::answered);
                }
            }
        }

        private void answered(IoConnectFuture result) {
            synchronized (CallHome.this) {
                if (result.isConnected()) {
                    LOG.info(
                            "called home to {} at {}",
                            DataError.quote(manager.text("name")),
                            CanonicalForm.of(address));
                    connection = result.getSession();
                    connection.addCloseFutureListener(_ -> dialLater());
                    if (!wanted) {
                        hangUp();
                    }
                } else {
                    if (!failing) {
                        LOG.warn(
                                "cannot call home to {} at {}, and will keep trying",
                                DataError.quote(manager.text("name")),
                                CanonicalForm.of(address));
                    }
                    dialLater();
                }
                failing = !result.isConnected();
            }
        }

        private void dialLater() {
            later(this::dial, manager.number("reconnect-interval"));
        }

        void hangUp() {
            wanted = false;
            IoSession open = connection;
            if (open != null) {
                later(() -> open.close(true), HANG_UP_SECONDS);
            }
        }

        private void later(Runnable action, long seconds) {
            clock.after(Duration.ofSeconds(seconds), action);
        }
    }
}
