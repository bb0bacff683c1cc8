package io.vccvd.agent.view;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Instant;

/** A capture of Ethernet frames, in the classic pcap format. Each is written at once, so it can be cut short. */
public final class PcapFile implements AutoCloseable {
    private static final int MAGIC = 0xA1B2_C3D4;
    private static final int VERSION = 2 << 16 | 4;
    private static final int SNAP_LENGTH = 65_535;
    private static final int ETHERNET = 1;

    private final OutputStream out;

    public PcapFile(OutputStream out) throws IOException {
        this.out = out;
        out.write(ByteBuffer.allocate(24)
                .putInt(MAGIC)
                .putInt(VERSION)
                .putLong(0)
                .putInt(SNAP_LENGTH)
                .putInt(ETHERNET)
                .array());
        out.flush();
    }

    /** {@code length} is that of the whole frame, of which only the start may be given. */
    public synchronized void write(Instant time, byte[] frame, int length) throws IOException {
        out.write(ByteBuffer.allocate(16 + frame.length)
                .putInt((int) time.getEpochSecond())
                .putInt(time.getNano() / 1000)
                .putInt(frame.length)
                .putInt(length)
                .put(frame)
                .array());
        out.flush();
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
