package io.vccvd.dataplane.engine;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.ldp.LdpNetwork;
import io.vccvd.dataplane.port.Port;
import io.vccvd.dataplane.port.TcpPorts;
import io.vccvd.dataplane.time.Timer;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A TCP connection on the engine's thread. What the socket has no room for is tried again shortly. */
final class TcpStream implements LdpNetwork.Stream {
    private static final int CHUNK = 8192;
    private static final int MAX_BACKLOG = 32 << 20;
    private static final long RETRY = TimeUnit.MILLISECONDS.toNanos(5);

    private final EngineLoop loop;
    private final Port port;
    private final ByteBuf unsent = Unpooled.buffer();
    private final Timer retryTimer;
    private LdpNetwork.@Nullable Listener listener;
    private @Nullable String fault;
    private boolean closed;

    TcpStream(EngineLoop loop, Port port) {
        this.loop = loop;
        this.port = port;
        retryTimer = loop.scheduler().actionTimer(this::retry);
    }

    @Override
    public void listen(LdpNetwork.Listener next) {
        listener = next;
        try {
            loop.readSignalling(port, this::read);
        } catch (IOException e) {
            failSoon(e);
        }
    }

    @Override
    public void write(ByteBuf bytes) {
        unsent.writeBytes(bytes);
        drain();
    }

    @Override
    public void requireOneHop(boolean required) {
        if (!closed) {
            TcpPorts.requireOneHop(port, required);
        }
    }

    @Override
    public void close() {
        if (!closed) {
            closed = true;
            retryTimer.cancel();
            loop.stopReading(port);
            port.close();
        }
    }

    private void read() {
        ByteBuf bytes = Unpooled.buffer();
        try {
            if (TcpPorts.read(port, bytes, CHUNK) == TcpPorts.END) {
                requireNonNull(listener).closed("the peer closed the connection");
            } else if (bytes.isReadable()) {
                requireNonNull(listener).received(bytes);
            }
        } catch (IOException e) {
            failSoon(e);
        } catch (RuntimeException e) {
            loop.report("reading an LDP session", e);
            failSoon(new IOException("a message could not be processed", e));
        }
    }

    private void drain() {
        try {
            for (int before = Integer.MAX_VALUE; unsent.isReadable() && unsent.readableBytes() < before; ) {
                before = unsent.readableBytes();
                TcpPorts.write(port, unsent, CHUNK);
            }
            unsent.discardSomeReadBytes();
            if (unsent.readableBytes() > MAX_BACKLOG) {
                throw new IOException("the peer has stopped reading");
            }
            if (unsent.isReadable() && !retryTimer.isSet()) {
                retryTimer.set(loop.scheduler().now() + RETRY);
            }
        } catch (IOException e) {
            failSoon(e);
        }
    }

    private void failSoon(IOException cause) {
        fault = fault == null ? String.valueOf(cause.getMessage()) : fault;
        unsent.clear();
        retryTimer.set(loop.scheduler().now());
    }

    private void retry() {
        if (fault == null) {
            drain();
        } else {
            requireNonNull(listener).closed(fault);
        }
    }
}
