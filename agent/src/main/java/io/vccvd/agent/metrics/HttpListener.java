package io.vccvd.agent.metrics;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpServerCodec;
import io.netty.handler.codec.http.HttpServerKeepAliveHandler;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Listens for HTTP or HTTPS with Netty, and has a service answer each request on a worker thread. */
final class HttpListener implements AutoCloseable {
    interface Service {
        void answer(Exchange exchange) throws IOException, InterruptedException;
    }

    /**
     * What a client may take before it is disconnected.
     *
     * @param request for its handshake and first request
     * @param answer to read an answer
     * @param idle between an answer and the next request
     */
    record Limits(int connections, Duration request, Duration answer, Duration idle) {}

    private static final int LONGEST_HEADERS = 16 << 10;

    private final Service service;
    private final Limits limits;
    private final Optional<Supplier<SslContext>> tls;
    private final ExecutorService workers;
    private final EventLoopGroup loop;

    /** Read and written only on Netty's thread. */
    private int connections;

    /** The supplier is asked for each connection, on a worker. */
    HttpListener(Service service, Limits limits, Optional<Supplier<SslContext>> tls) {
        this.service = service;
        this.limits = limits;
        this.tls = tls;
        // A worker may outlast its connection for a moment, so there may be more of them than connections.
        workers = new ThreadPoolExecutor(
                0,
                4 * limits.connections(),
                1,
                TimeUnit.MINUTES,
                new SynchronousQueue<>(),
                Thread.ofPlatform().name("metrics").daemon().factory());
        loop = new MultiThreadIoEventLoopGroup(
                1, Thread.ofPlatform().name("http").daemon().factory(), NioIoHandler.newFactory());
    }

    /** Returns the port. If it throws, it may be called again. */
    int listen(InetSocketAddress address) throws IOException {
        ChannelFuture bound = new ServerBootstrap()
                .group(loop)
                .channelFactory(NioServerSocketChannel::new)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.AUTO_READ, false)
                // A pool would keep megabytes between scrapes that are seconds apart.
                .childOption(ChannelOption.ALLOCATOR, new UnpooledByteBufAllocator(false))
                .childHandler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        accept(channel);
                    }
                })
                .bind(address)
                .awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw bound.cause() instanceof IOException cause ? cause : new IOException(bound.cause());
        }
        return ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    private void accept(Channel channel) {
        if (connections == limits.connections()) {
            var _ = channel.close();
            return;
        }
        connections++;
        var _ = channel.closeFuture().addListener(_ -> connections--);
        channel.pipeline()
                .addLast(
                        new HttpServerCodec(new HttpDecoderConfig()
                                .setMaxInitialLineLength(LONGEST_HEADERS)
                                .setMaxHeaderSize(LONGEST_HEADERS)),
                        new HttpServerKeepAliveHandler(),
                        new HttpConnection(service, limits, tls, workers));
    }

    /** Closes every connection, answered or not. */
    @Override
    public void close() {
        var _ = loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).awaitUninterruptibly(1, TimeUnit.SECONDS);
        workers.shutdown();
    }
}
