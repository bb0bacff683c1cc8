package io.vccvd.dataplane.ldp;

import static io.vccvd.dataplane.ldp.ScriptedNetwork.PEER;
import static io.vccvd.dataplane.ldp.ScriptedNetwork.SELF;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.pw.Circuit;
import io.vccvd.dataplane.pw.CircuitConfig;
import io.vccvd.dataplane.pw.InterfaceState;
import io.vccvd.dataplane.pw.Link;
import io.vccvd.dataplane.pw.MplsDemultiplexer;
import io.vccvd.dataplane.pw.Peers;
import io.vccvd.dataplane.pw.ProviderEdge;
import io.vccvd.dataplane.pw.Pseudowire;
import io.vccvd.dataplane.pw.PseudowireConfig;
import io.vccvd.dataplane.pw.Setup;
import io.vccvd.dataplane.pw.Transport;
import io.vccvd.dataplane.pw.Tunnel;
import io.vccvd.dataplane.pw.TunnelConfig;
import io.vccvd.dataplane.time.VirtualTime;
import io.vccvd.dataplane.wire.Discard;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Consumer;

/** A PE in virtual time, with an open session to an LDP neighbour whose bytes the test writes. */
final class ScriptedNeighbour implements Link {
    final ScriptedNetwork network = new ScriptedNetwork();
    final VirtualTime time = new VirtualTime(1);
    private final ProviderEdge edge = new ProviderEdge(time.scheduler, time.scheduler.random(), _ -> {});
    final Pseudowire pseudowire = new Pseudowire(edge);

    private final Tunnel tunnel = new Tunnel(
            new TunnelConfig("t", SELF, PEER, new Transport.MplsUdp(1, 1)),
            this,
            new MplsDemultiplexer(edge),
            Optional.empty());
    private final Circuit circuit = new Circuit(edge, this, (_, _) -> {});

    private final ByteBuf packet = Unpooled.buffer();
    private final List<String> frames = new ArrayList<>();

    /** The pseudowire that opens the session is not the one with the PW ID 10, which the test configures. */
    ScriptedNeighbour() {
        LdpSpeaker speaker = new LdpSpeaker(time.scheduler, new Peers());
        edge.signalWith(Setup.Ldp.class, speaker);
        speaker.configure(new LdpConfig(SELF, SELF, Set.of(), Map.of(), 1000, 2000), network);
        circuit.setState(new InterfaceState(true, true, true, 1500, 0));
        new Pseudowire(edge)
                .configure(
                        PseudowireConfig.builder("other", "t", 99, new Setup.Ldp(Optional.empty()))
                                .build(),
                        tunnel,
                        null);
        ScriptedNetwork.hello(speaker);
        say(Message.INITIALIZATION, "0500000e 0001 00b4 0000 0000 01010202 0000");
        say(Message.KEEPALIVE, "");
        network.written.clear();
    }

    static PseudowireConfig.Builder blue() {
        return PseudowireConfig.builder("blue", "t", 10, new Setup.Ldp(Optional.empty()))
                .circuit(new CircuitConfig("ac", false, OptionalInt.empty()));
    }

    /** The FEC TLV of the PW ID 10 (RFC 8077 §6.1), with its C-bit and type, and with interface parameters. */
    static String fec(String bitAndType, String parameters) {
        int size = parameters.replace(" ", "").length() / 2;
        return "0100%04x 80%s%02x 00000000 0000000a %s".formatted(12 + size, bitAndType, 4 + size, parameters);
    }

    void configure(PseudowireConfig.Builder config) {
        pseudowire.configure(config.build(), tunnel, circuit);
        time.advanceMillis(5);
    }

    /** Gives the label 16, with an MTU of 1500 and a clear status. */
    void map(String bitAndType, String parameters) {
        say(Message.MAPPING, fec(bitAndType, "010405dc" + parameters) + "02000004 00000010 896a0004 00000000");
    }

    void say(int type, String tlvs) {
        network.deliver(ScriptedNetwork.pdu(type, tlvs));
        time.advanceMillis(5);
    }

    /** The messages that the PE has sent since the last call. */
    List<Message> take() throws LdpException {
        return CodecTest.readAll(Unpooled.copiedBuffer(network.written.readSlice(network.written.readableBytes())));
    }

    /** What the PE sends for a customer's frame. */
    List<String> carry(String frame) {
        frames.clear();
        circuit.receive(ScriptedNetwork.bytes(frame));
        return List.copyOf(frames);
    }

    @Override
    public ByteBuf begin() {
        return packet.clear();
    }

    @Override
    public void send(int tos, Consumer<Discard> refused) {}

    @Override
    public void sendFrame(Consumer<Discard> refused) {
        frames.add(ByteBufUtil.hexDump(packet));
    }
}
