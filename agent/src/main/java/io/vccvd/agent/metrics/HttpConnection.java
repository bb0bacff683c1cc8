package io.vccvd.agent.metrics;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.ssl.SslContext;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLHandshakeException;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.Logger;

/**
 * One client's connection: its requests, one at a time, and its deadline. It runs on Netty's thread, and hands whatever
 * could take long to a worker. Nothing more is read while a worker has it.
 */
final class HttpConnection extends SimpleChannelInboundHandler<HttpObject> {
    private interface Work {
        void run() throws IOException, InterruptedException;
    }

    private static final Logger LOG = LogManager.getLogger(HttpConnection.class);
    private static final int MOST_WAITING = 32;

    private final HttpListener.Service service;
    private final HttpListener.Limits limits;
    private final Optional<Supplier<SslContext>> tls;
    private final Executor workers;

    /** The first is being answered. The others came in the same read. */
    private final Queue<HttpRequest> requests = new ArrayDeque<>();

    private Future<?> deadline = CompletableFuture.completedFuture(null);

    HttpConnection(
            HttpListener.Service service,
            HttpListener.Limits limits,
            Optional<Supplier<SslContext>> tls,
            Executor workers) {
        this.service = service;
        this.limits = limits;
        this.tls = tls;
        this.workers = workers;
    }

    @Override
    public void channelActive(ChannelHandlerContext context) {
        Channel channel = context.channel();
        closeAfter(limits.request(), context);
        tls.ifPresentOrElse(
                // It reads the certificate's files, to see whether they were renewed.
                current -> work(
                        context,
                        () -> channel.pipeline().addFirst(current.get().newHandler(channel.alloc())),
                        () -> channel.config().setAutoRead(true)),
                () -> channel.config().setAutoRead(true));
    }

    /** A request's body is of no use here, and is dropped. */
    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject part) {
        if (!(part instanceof HttpRequest request)) {
            return;
        }
        if (requests.size() == MOST_WAITING) {
            var _ = context.close();
        } else if (requests.add(request) && requests.size() == 1) {
            answerNext(context);
        }
    }

    private void answerNext(ChannelHandlerContext context) {
        HttpRequest request = requests.peek();
        context.channel().config().setAutoRead(request == null);
        closeAfter(request == null ? limits.idle() : limits.answer(), context);
        if (request != null) {
            work(context, () -> answer(new Exchange(context.channel(), request)), () -> {
                requests.remove();
                answerNext(context);
            });
        }
    }

    private void answer(Exchange exchange) throws IOException, InterruptedException {
        Throwable fault = exchange.request().decoderResult().cause();
        if (fault == null) {
            service.answer(exchange);
        } else {
            exchange.headers().set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
            if (fault instanceof TooLongFrameException) {
                exchange.say(HttpResponseStatus.REQUEST_HEADER_FIELDS_TOO_LARGE, "the request is too long");
            } else {
                exchange.say(HttpResponseStatus.BAD_REQUEST, "that is not an HTTP request");
            }
        }
    }

    /** Does the work on a worker and then, if the connection is still open, the rest on Netty's thread. */
    private void work(ChannelHandlerContext context, Work work, Runnable rest) {
        workers.execute(() -> {
            try {
                work.run();
                context.executor().execute(() -> {
                    try {
                        if (context.channel().isActive()) {
                            rest.run();
                        }
                    } catch (RuntimeException | OutOfMemoryError e) {
                        exceptionCaught(context, e);
                    }
                });
            } catch (IOException | InterruptedException | RejectedExecutionException e) {
                exceptionCaught(context, e);
            } catch (RuntimeException | Error e) {
                var _ = context.close();
                LOG.error("an HTTP request failed", e);
            }
        });
    }

    private void closeAfter(Duration time, ChannelHandlerContext context) {
        deadline.cancel(false);
        Runnable close = () -> {
            var _ = context.close();
        };
        deadline = context.executor().schedule(close, time.toNanos(), TimeUnit.NANOSECONDS);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        deadline.cancel(false);
    }

    /** A client that has gone, or whose handshake failed. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        var _ = context.close();
        LOG.debug("an HTTP connection from {} ended: {}", context.channel().remoteAddress(), describe(cause));
    }

    /** Most messages are left out, since they may quote what the client sent. */
    private static String describe(Throwable cause) {
        Throwable inner = cause.getCause() == null ? cause : cause.getCause();
        return inner instanceof SSLHandshakeException
                ? inner.toString()
                : inner.getClass().getSimpleName();
    }
}
