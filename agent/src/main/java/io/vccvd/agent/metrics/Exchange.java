package io.vccvd.agent.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.FullHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Date;

/** One request and its answer, for a worker thread. It waits for a slow client, and holds one chunk meanwhile. */
final class Exchange {
    interface Body {
        void writeTo(OutputStream out) throws IOException;
    }

    private static final int CHUNK = 32 << 10;

    private final Channel channel;
    private final HttpRequest request;
    private final HttpHeaders headers = new DefaultHttpHeaders();

    Exchange(Channel channel, HttpRequest request) {
        this.channel = channel;
        this.request = request;
    }

    HttpRequest request() {
        return request;
    }

    /** The answer's, until it is begun. */
    HttpHeaders headers() {
        return headers;
    }

    /** Answers with one line of text. */
    void say(HttpResponseStatus status, String text) throws IOException {
        FullHttpResponse response =
                new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, status, Unpooled.copiedBuffer(text + "\n", UTF_8));
        describe(response, "text/plain; charset=utf-8");
        HttpUtil.setContentLength(response, response.content().readableBytes());
        send(response);
    }

    /** If the body throws, the answer lacks its last chunk, so that half of it cannot pass for the whole. */
    void stream(HttpResponseStatus status, String type, Body body) throws IOException {
        HttpResponse response = new DefaultHttpResponse(HttpVersion.HTTP_1_1, status);
        describe(response, type);
        // HTTP/1.0 has no chunks. There the body ends with the connection.
        HttpUtil.setTransferEncodingChunked(response, !request.protocolVersion().equals(HttpVersion.HTTP_1_0));
        send(response);
        if (!request.method().equals(HttpMethod.HEAD)) {
            OutputStream out = new BufferedOutputStream(new Chunks(), CHUNK);
            body.writeTo(out);
            out.flush();
        }
        send(LastHttpContent.EMPTY_LAST_CONTENT);
    }

    @SuppressWarnings("JavaUtilDate") // It is what Netty formats as HTTP's date.
    private void describe(HttpResponse response, String type) {
        response.headers().add(headers).set(HttpHeaderNames.CONTENT_TYPE, type).set(HttpHeaderNames.DATE, new Date());
        if (request.protocolVersion().equals(HttpVersion.HTTP_1_0)) {
            HttpUtil.setKeepAlive(response, false);
        }
    }

    /** The wait ends when the bytes are in the socket, or when the connection is closed, at the latest by its deadline. */
    private void send(Object part) throws IOException {
        ChannelFuture sent = channel.writeAndFlush(part).awaitUninterruptibly();
        if (!sent.isSuccess()) {
            throw new IOException(sent.cause());
        }
    }

    private final class Chunks extends OutputStream {
        @Override
        public void write(int octet) throws IOException {
            write(new byte[] {(byte) octet}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            send(new DefaultHttpContent(Unpooled.wrappedBuffer(bytes, offset, length)));
        }
    }
}
