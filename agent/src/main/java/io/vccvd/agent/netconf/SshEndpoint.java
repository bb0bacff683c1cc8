package io.vccvd.agent.netconf;

import io.vccvd.agent.store.Commit;
import io.vccvd.agent.time.Clock;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.KeyPair;
import java.time.Duration;
import java.util.List;
import org.apache.sshd.common.io.IoAcceptor;
import org.apache.sshd.common.io.IoSession;
import org.apache.sshd.common.keyprovider.KeyPairProvider;
import org.apache.sshd.common.session.SessionHeartbeatController;
import org.apache.sshd.core.CoreModuleProperties;
import org.apache.sshd.server.ServerBuilder;
import org.apache.sshd.server.SshServer;
import org.apache.sshd.server.auth.password.UserAuthPasswordFactory;
import org.apache.sshd.server.auth.pubkey.UserAuthPublicKeyFactory;
import org.apache.sshd.server.channel.ChannelSession;
import org.apache.sshd.server.channel.ChannelSessionFactory;
import org.apache.sshd.server.command.Command;
import org.apache.sshd.server.session.SessionFactory;
import org.apache.sshd.server.subsystem.SubsystemFactory;
import org.jspecify.annotations.Nullable;

/** NETCONF over SSH (RFC 6242). The netconf subsystem is all that it offers: no shell, no commands, no forwarding. */
public final class SshEndpoint implements AutoCloseable {
    private static final Duration HEARTBEAT = Duration.ofSeconds(30);

    /** The library would time its waits by the wall clock. {@link Pace} and {@link SshConnections} end them instead. */
    private static final Duration FOR_EVER = Duration.ofDays(365_000);

    /** How much a client may send on a channel ahead of its session's reading. */
    private static final long WINDOW_BYTES = 192 << 10;

    private static final Duration STOP_WAIT = Duration.ofSeconds(10);
    private static final int ATTEMPTS_PER_CONNECTION = 10;

    /** The library's own start would make an acceptor and a timer at each try to listen, and none before the first. */
    private static final class Server extends SshServer {
        IoAcceptor prepare() {
            checkConfig();
            return createAcceptor();
        }
    }

    private final Server ssh =
            (Server) ServerBuilder.builder().factory(Server::new).build();
    private final IoAcceptor acceptor;
    private final CallHome callHome;
    private final Clock clock;
    private final SshConnections connections;
    private Clock.@Nullable Timer overdueCheck;

    /** Makes the endpoint, which listens once it is started. */
    public SshEndpoint(NetconfServer server, List<KeyPair> hostKeys) {
        Logins logins = new Logins(server.objects.datastore(), server.clock);
        clock = server.clock;
        connections = new SshConnections(server);
        callHome = new CallHome(ssh, server.clock);
        SshAlgorithms.restrict(ssh);
        ssh.setKeyPairProvider(KeyPairProvider.wrap(hostKeys));
        ssh.setUserAuthFactories(List.of(UserAuthPublicKeyFactory.INSTANCE, UserAuthPasswordFactory.INSTANCE));
        ssh.setPasswordAuthenticator(logins::byPassword);
        ssh.setPublickeyAuthenticator(logins::byKey);
        ssh.setSessionFactory(new SessionFactory(ssh) {
            @Override
            protected SshConnection doCreateSession(IoSession socket) throws Exception {
                return new SshConnection(ssh, socket, server.clock.nanos());
            }
        });
        ssh.setChannelFactories(List.of(new ChannelSessionFactory() {
            @Override
            public SshChannel createChannel(org.apache.sshd.common.session.Session connection) {
                return new SshChannel(server, connections, (SshConnection) connection);
            }
        }));
        ssh.setSubsystemFactories(List.of(new Subsystem()));
        ssh.setSessionHeartbeat(SessionHeartbeatController.HeartbeatType.IGNORE, HEARTBEAT);
        ssh.addSessionListener(connections);
        CoreModuleProperties.SERVER_IDENTIFICATION.set(ssh, "vccvd");
        CoreModuleProperties.AUTH_TIMEOUT.set(ssh, Duration.ZERO);
        CoreModuleProperties.MAX_AUTH_REQUESTS.set(ssh, ATTEMPTS_PER_CONNECTION);
        CoreModuleProperties.IDLE_TIMEOUT.set(ssh, Duration.ZERO);
        CoreModuleProperties.NIO2_READ_TIMEOUT.set(ssh, Duration.ZERO);
        CoreModuleProperties.WAIT_FOR_SPACE_TIMEOUT.set(ssh, FOR_EVER);
        CoreModuleProperties.WINDOW_SIZE.set(ssh, WINDOW_BYTES);
        CoreModuleProperties.TCP_NODELAY.set(ssh, true);
        CoreModuleProperties.SOCKET_KEEPALIVE.set(ssh, true);
        CoreModuleProperties.SOCKET_BACKLOG.set(ssh, SshConnections.MAX_LOGINS_IN_PROGRESS);
        acceptor = ssh.prepare();
    }

    public void committed(Commit commit) {
        if (commit.touches("system/netconf/call-home")) {
            callHome.configure(commit.after().system().list("netconf/call-home"));
        }
    }

    /** Calls the managers that are configured, whether or not the endpoint listens yet. */
    public void startCallHome() {
        watchLogins();
        callHome.start();
    }

    /** Listens, and returns the address, which has the real port if 0 was asked for. It may be tried again. */
    public InetSocketAddress start(InetSocketAddress address) throws IOException {
        watchLogins();
        acceptor.bind(address);
        InetSocketAddress bound =
                (InetSocketAddress) acceptor.getBoundAddresses().iterator().next();
        return new InetSocketAddress(address.getAddress(), bound.getPort());
    }

    private synchronized void watchLogins() {
        if (overdueCheck == null) {
            overdueCheck =
                    clock.every(NetconfServer.CHECK_PERIOD, NetconfServer.CHECK_PERIOD, connections::closeOverdue);
        }
    }

    @Override
    public void close() throws IOException {
        synchronized (this) {
            if (overdueCheck != null) {
                overdueCheck.cancel();
            }
        }
        callHome.close();
        acceptor.close(true);
        ssh.close(true).await(STOP_WAIT);
    }

    private static final class Subsystem implements SubsystemFactory {
        @Override
        public String getName() {
            return "netconf";
        }

        @Override
        public Command createSubsystem(ChannelSession channel) {
            return ((SshChannel) channel).netconf();
        }
    }
}
