package io.vccvd.agent.demo;

import io.vccvd.agent.view.PcapFile;
import io.vccvd.dataplane.tp.MplsTpConfig;
import io.vccvd.dataplane.wire.Ach;
import io.vccvd.dataplane.wire.Ethernet;
import io.vccvd.dataplane.wire.LabelEntry;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/** What crosses the links of the MPLS-TP scenario, in a pcap file, and the messages of route verification in it. */
final class MessageCapture implements AutoCloseable {
    /** After the LSP's label and the GAL. */
    private static final int ACH = 2 * LabelEntry.SIZE;

    private static final int MAX_FRAMES = 10_000;

    final Path file;

    private final PcapFile pcap;

    /** A message that is only label switched crosses several links unchanged, and is one message. */
    private final Set<String> messages = new HashSet<>();

    private int frames;

    MessageCapture(Path file) throws IOException {
        this.file = file;
        pcap = new PcapFile(Files.newOutputStream(file));
    }

    /** Takes a packet on the link between two nodes, whose numbers become the ends of its MAC addresses. */
    synchronized void saw(int from, int to, byte[] packet) throws IOException {
        if (packet.length > ACH + Ach.SIZE
                && ByteBuffer.wrap(packet).getInt(ACH) == Ach.of(MplsTpConfig.CHANNEL_TYPE)
                && frames++ < MAX_FRAMES) {
            messages.add(HexFormat.of().formatHex(packet, ACH + Ach.SIZE, packet.length));
            byte[] frame = ByteBuffer.allocate(Ethernet.HEADER + packet.length)
                    .putShort((short) 0x0200)
                    .putInt(to)
                    .putShort((short) 0x0200)
                    .putInt(from)
                    .putShort((short) Ethernet.MPLS)
                    .put(packet)
                    .array();
            pcap.write(Instant.now(), frame, frame.length);
        }
    }

    /** How many requests and how many replies there have been since the last call. */
    synchronized List<Long> takeCounts() {
        long replies =
                messages.stream().filter(message -> message.startsWith("01", 2)).count();
        List<Long> counts = List.of(messages.size() - replies, replies);
        messages.clear();
        return counts;
    }

    @Override
    public void close() throws IOException {
        pcap.close();
    }
}
