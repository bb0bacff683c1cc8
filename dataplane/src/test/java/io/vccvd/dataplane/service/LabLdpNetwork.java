package io.vccvd.dataplane.service;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.ldp.LdpNetwork;
import io.vccvd.dataplane.ldp.LdpSpeaker;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Joins an LDP speaker to one other. What is sent comes late, but whole and in order, and no member's cut affects it. */
final class LabLdpNetwork implements LdpNetwork {
    private final InetAddress self;
    private final Supplier<LdpSpeaker> peer;
    private final Consumer<Runnable> later;

    /** {@code peer} gives the speaker that runs at the far end now, and {@code later} runs something after the path's delay. */
    LabLdpNetwork(InetAddress self, Supplier<LdpSpeaker> peer, Consumer<Runnable> later) {
        this.self = self;
        this.peer = peer;
        this.later = later;
    }

    @Override
    public void sendHello(InetAddress to, ByteBuf pdu) {
        byte[] bytes = ByteBufUtil.getBytes(pdu);
        later.accept(() -> peer.get().receiveHello(Unpooled.wrappedBuffer(bytes), self, Optional.empty()));
    }

    @Override
    public Stream connect(InetAddress to, Optional<String> password) {
        Socket near = new Socket();
        Socket far = new Socket();
        near.other = far;
        far.other = near;
        later.accept(() -> peer.get().accept(far, self));
        return near;
    }

    @Override
    public void requirePassword(InetAddress from, Optional<String> password) {}

    private final class Socket implements Stream {
        private final Queue<Consumer<Listener>> unread = new ArrayDeque<>();
        private Socket other;
        private Listener listener;
        private boolean closed;

        @Override
        public void listen(Listener next) {
            listener = next;
            unread.forEach(_ -> later.accept(this::readOne));
        }

        @Override
        public void write(ByteBuf bytes) {
            byte[] copy = ByteBufUtil.getBytes(bytes);
            other.arrive(reader -> reader.received(Unpooled.wrappedBuffer(copy)));
        }

        @Override
        public void close() {
            closed = true;
            other.arrive(reader -> reader.closed("closed by the peer"));
        }

        private void arrive(Consumer<Listener> news) {
            unread.add(news);
            later.accept(this::readOne);
        }

        private void readOne() {
            if (listener != null && !closed && !unread.isEmpty()) {
                unread.remove().accept(listener);
            }
        }
    }
}
