package io.vccvd.dataplane.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vccvd.dataplane.fuzz.FuzzTarget;
import io.vccvd.dataplane.fuzz.Script;
import io.vccvd.dataplane.fuzz.Script.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A customer's frame, after four bytes that stand for the kernel's offload header: a start, and a size or an offset. */
class OffloadsFuzzTest extends FuzzTarget {
    private static final int SEGMENT = 1;
    private static final int TCP = 2;
    private static final int FIND_START = 4;

    /** The frame is not first in its buffer, as in a batch. */
    private static final int MARGIN = 4;

    private static final String MACS = "020000000002 020000000001";
    private static final String IPV4_TCP =
            "450000460001400040060000c0000201c0000202 00010002000000640000000050180fff00000000" + "5a".repeat(30);
    private static final String IPV6_UDP = "6000000000261140" + "20".repeat(32) + "0001000200260000" + "5a".repeat(30);

    private final Offloads offloads = new Offloads();

    @Override
    protected Stream<Script> seeds() {
        return Stream.of(
                        Step.hex(0, "0022 0010" + MACS + "0800" + IPV4_TCP),
                        Step.hex(0, "0036 0008" + MACS + "86dd" + IPV6_UDP),
                        Step.hex(SEGMENT | TCP | FIND_START, "0000 0014" + MACS + "8100000a 0800" + IPV4_TCP),
                        Step.hex(SEGMENT, "0036 0008" + MACS + "86dd" + IPV6_UDP),
                        Step.hex(
                                SEGMENT | TCP,
                                "003e 0014" + MACS + "0800 4500006200014000402f0000c6336401c6336402 8000080000000000"
                                        + IPV4_TCP),
                        Step.hex(
                                SEGMENT,
                                "0052 0014" + MACS + "0800 4500006a0001400040110000c6336401c6336402 000112b50056ffff"
                                        + IPV6_UDP))
                .map(step -> Script.of(0, step));
    }

    @Override
    protected boolean play(Script script) {
        boolean accepted = false;
        for (Step step : script.steps()) {
            accepted = step.bytes().length >= MARGIN && finish(step);
        }
        return accepted;
    }

    private boolean finish(Step step) {
        ByteBuf frame = Unpooled.wrappedBuffer(step.bytes());
        int given = frame.readUnsignedShort();
        int size = frame.readUnsignedShort();
        if (!step.has(SEGMENT)) {
            boolean done = offloads.finishChecksum(frame, given, size);
            byte[] expected = step.bytes();
            if (done) {
                frame.getBytes(MARGIN + given + size, expected, MARGIN + given + size, size == 8 ? 4 : 2);
            }
            assertThat(frame.array()).as("only the checksum changes").isEqualTo(expected);
            return done;
        }
        int start = step.has(FIND_START) ? Offloads.transportStart(frame) : given;
        List<byte[]> segments = new ArrayList<>();
        boolean done =
                offloads.segment(frame, start, step.has(TCP), size, out -> segments.add(ByteBufUtil.getBytes(out)));
        assertThat(frame.array()).as("the frame is only read").isEqualTo(step.bytes());
        assertThat(segments.isEmpty()).isEqualTo(!done);
        if (done) {
            int headers =
                    start + (step.has(TCP) ? Math.max(5, frame.getUnsignedByte(MARGIN + start + 12) >> 4) * 4 : 8);
            ByteBuf joined = Unpooled.buffer();
            for (byte[] segment : segments) {
                assertThat(segment.length - headers).isBetween(1, size);
                joined.writeBytes(segment, headers, segment.length - headers);
            }
            assertThat(ByteBufUtil.getBytes(joined))
                    .as("the segments add up to the payload")
                    .isEqualTo(ByteBufUtil.getBytes(frame.skipBytes(headers)));
        }
        return done;
    }
}
