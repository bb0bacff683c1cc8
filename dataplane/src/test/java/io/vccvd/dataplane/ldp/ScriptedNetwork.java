package io.vccvd.dataplane.ldp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Optional;

/** The network of a speaker that has one neighbour, 1.1.2.1, whose bytes the test writes and reads. */
final class ScriptedNetwork implements LdpNetwork, LdpNetwork.Stream {
    static final InetAddress SELF = InetAddress.ofLiteral("1.1.2.2");
    static final InetAddress PEER = InetAddress.ofLiteral("1.1.2.1");

    /** What the speaker has written to the connection. */
    final ByteBuf written = Unpooled.buffer();

    int connections;
    boolean closed;
    private Listener listener;

    /** A PDU from the neighbour that holds one message, in hex. */
    static String pdu(int type, String tlvs) {
        int size = tlvs.replace(" ", "").length() / 2;
        return "0001%04x 01010201 0000 %04x%04x 00000063 %s".formatted(size + 14, type, size + 4, tlvs);
    }

    static ByteBuf bytes(String hex) {
        return Unpooled.wrappedBuffer(HexFormat.of().parseHex(hex.replace(" ", "")));
    }

    static void hello(LdpSpeaker speaker) {
        speaker.receiveHello(new Hello(PEER, true, 45, PEER).encode(1), PEER, Optional.empty());
    }

    /** Hands the speaker bytes from the connection. */
    void deliver(String hex) {
        listener.received(bytes(hex));
    }

    /** Ends the connection from the neighbour's side. */
    void reset() {
        listener.closed("reset");
    }

    @Override
    public void sendHello(InetAddress to, ByteBuf pdu) {}

    @Override
    public LdpNetwork.Stream connect(InetAddress to, Optional<String> password) {
        connections++;
        closed = false;
        return this;
    }

    @Override
    public void requirePassword(InetAddress from, Optional<String> password) {}

    @Override
    public void listen(Listener next) {
        listener = next;
    }

    @Override
    public void write(ByteBuf bytes) {
        written.writeBytes(bytes);
    }

    @Override
    public void close() {
        closed = true;
    }
}
