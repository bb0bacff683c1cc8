package io.vccvd.agent.snmp.notify;

import io.vccvd.agent.managed.event.EventRoute.Listener;
import io.vccvd.agent.managed.state.CanonicalForm;
import io.vccvd.agent.snmp.udp.UdpSocket;
import io.vccvd.agent.snmp.usm.Security;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.Optional;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;
import org.jspecify.annotations.Nullable;

/** A target's own socket, which is opened when it is first needed, and as often as that takes. */
final class UdpLink implements Link {
    private static final Logger LOG = LogManager.getLogger(UdpLink.class);

    private final Target target;
    private final Listener listener;
    private final Codec codec;
    private final @Nullable InetAddress preferredSource;
    private @Nullable UdpSocket socket;

    UdpLink(Target target, InetSocketAddress agent, Security security, Listener listener) {
        this.target = target;
        this.listener = listener;
        codec = target.isV3() ? new UsmCodec(target, security) : new Codec.Community(target);
        preferredSource =
                sourceFor(target.address().getAddress(), agent.getAddress()).orElse(null);
    }

    /** A manager files a notification under the address that it polls, if that address can reach it. */
    static Optional<InetAddress> sourceFor(InetAddress target, InetAddress agent) {
        return Optional.of(agent)
                .filter(_ -> !agent.isAnyLocalAddress() && !agent.isLoopbackAddress())
                .filter(_ -> !agent.isLinkLocalAddress() || target.isLinkLocalAddress())
                .filter(_ -> (agent instanceof Inet6Address) == (target instanceof Inet6Address));
    }

    @Override
    public boolean send(int requestId, Notification notification, boolean retry) throws IOException {
        UdpSocket open = open();
        boolean sent = true;
        for (byte[] message : codec.encode(requestId, notification, retry)) {
            sent &= target.source().isPresent()
                    ? sendFrom(open, message, target.source().get())
                    : open.sendPreferring(message, target.address(), preferredSource);
        }
        return sent;
    }

    private boolean sendFrom(UdpSocket open, byte[] message, InetAddress source) throws IOException {
        try {
            return open.send(message, target.address(), source);
        } catch (SocketException e) {
            // The kernel's error for an address that the host lacks does not name it.
            throw new IOException(e.getMessage() + " (from the source-address " + CanonicalForm.of(source) + ")", e);
        }
    }

    private UdpSocket open() throws SocketException {
        if (socket == null) {
            socket = new UdpSocket(new InetSocketAddress(InetAddress.ofLiteral("0.0.0.0"), 0));
            socket.allowBroadcast();
            if (target.informs()) {
                socket.listen("notify-target", this::received);
            }
        }
        return socket;
    }

    /** A target with several addresses may answer from any of them. */
    private void received(UdpSocket.Datagram datagram) {
        try {
            codec.decode(datagram.data()).accept(listener);
        } catch (IOException | RuntimeException e) {
            LOG.debug("cannot read what {} sent: {}", CanonicalForm.of(datagram.peer()), e.getClass());
        }
    }

    @Override
    public void close() {
        if (socket != null) {
            socket.close();
        }
    }
}
