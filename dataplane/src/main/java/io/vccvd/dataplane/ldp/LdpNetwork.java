package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.net.InetAddress;
import java.util.Optional;

/** The speaker's sockets on one of its transport addresses. */
public interface LdpNetwork {
    /** A TCP connection. Nothing is read from it until it has a listener. */
    interface Stream {
        void listen(Listener listener);

        void write(ByteBuf bytes);

        /** Says whether a connection over IPv6 is to take only packets with a hop limit of 255 (RFC 7552 §9). */
        default void requireOneHop(boolean required) {}

        /** Closes it, without telling the listener. */
        void close();
    }

    /** Hears from a stream, never from within a call to it. */
    interface Listener {
        void received(ByteBuf bytes);

        void closed(String reason);
    }

    void sendHello(InetAddress to, ByteBuf pdu);

    Stream connect(InetAddress to, Optional<String> password) throws IOException;

    /** Sets the password that connections from an address must have. */
    void requirePassword(InetAddress from, Optional<String> password);
}
