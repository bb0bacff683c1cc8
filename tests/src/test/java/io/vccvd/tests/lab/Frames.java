package io.vccvd.tests.lab;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Ethernet frames, in hex. */
public final class Frames {
    private static final int FILE_HEADER = 24;
    private static final int RECORD_HEADER = 16;

    private Frames() {}

    public static void send(Host host, String device, List<String> frames) {
        send(host, device, frames, 1);
    }

    public static void send(Host host, String device, List<String> frames, int rounds) {
        host.must(
                Host.PYTHON,
                Host.script("send_frames.py"),
                device,
                host.lab().file("frames", String.join("\n", frames)),
                rounds);
    }

    /** The whole records of a pcap file, which may still be growing. */
    public static List<String> read(Path pcap) {
        ByteBuffer file = ByteBuffer.wrap(Lab.io(() -> Files.readAllBytes(pcap)));
        List<String> frames = new ArrayList<>();
        if (file.limit() > FILE_HEADER) {
            file.order(file.get(0) == (byte) 0xa1 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN)
                    .position(FILE_HEADER);
            while (file.remaining() >= RECORD_HEADER
                    && file.remaining() >= RECORD_HEADER + file.getInt(file.position() + 8)) {
                int start = file.position() + RECORD_HEADER;
                file.position(start + file.getInt(start - 8));
                frames.add(HexFormat.of().formatHex(file.array(), start, file.position()));
            }
        }
        return frames;
    }
}
