package io.vccvd.dataplane.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.buffer.UnpooledByteBufAllocator;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class OffloadsTest {
    private static final String MACS = "020000000002020000000001";
    /** IPv4 and TCP, with 30 bytes of payload. */
    private static final String PACKET =
            "450000460001400040060000c0000201c0000202" + "00010002000000640000000050180fff00000000" + "5a".repeat(30);

    private static List<ByteBuf> segments(String headers) {
        ByteBuf frame = Unpooled.wrappedBuffer(HexFormat.of().parseHex(MACS + headers + PACKET));
        List<ByteBuf> segments = new ArrayList<>();
        assertThat(new Offloads()
                        .segment(
                                frame,
                                frame.readableBytes() - 50,
                                true,
                                20,
                                segment -> segments.add(Unpooled.copiedBuffer(segment))))
                .isTrue();
        return segments;
    }

    /** Nothing closes an Offloads, so a buffer of Netty's allocator would be reported as a leak. */
    @Test
    void noBufferIsTakenThatWouldHaveToBeReleased() {
        long before = UnpooledByteBufAllocator.DEFAULT.metric().usedDirectMemory();
        assertThat(segments("0800")).hasSize(2);
        assertThat(UnpooledByteBufAllocator.DEFAULT.metric().usedDirectMemory()).isEqualTo(before);
    }

    @Test
    void aLabelIsNotTakenForAnIpHeader() {
        assertThat(segments("8847003e91ff"))
                .map(ByteBufUtil::hexDump)
                .satisfiesExactly(
                        first -> assertThat(first)
                                .startsWith(MACS + "8847003e91ff" + "4500003c000140004006b6b7")
                                .contains("00000064000000005010"),
                        second -> assertThat(second)
                                .startsWith(MACS + "8847003e91ff" + "45000032000240004006b6c0")
                                .contains("00000078000000005018"));
    }

    @Test
    void aGreChecksumCoversEachSegment() {
        assertThat(segments("0800" + "4500006200014000402f0000c6336401c6336402" + "8000080000000000"))
                .hasSize(2)
                .allMatch(segment -> Checksum.finish(Checksum.sum(segment, 34, segment.readableBytes() - 34)) == 0);
    }

    @Test
    void theTransportHeaderIsFoundBehindTags() {
        assertThat(Offloads.transportStart(
                        Unpooled.wrappedBuffer(HexFormat.of().parseHex(MACS + "8100000a0800" + PACKET))))
                .isEqualTo(38);
    }

    @Test
    void anOuterHeaderThatClaimsToReachIntoThePayloadIsRefused() {
        String payload = "5a".repeat(42);
        String outer = "020000000002020000000001 0800 5f00006200014000402f0000c6336401c6336402 8000080000000000";
        ByteBuf frame = Unpooled.wrappedBuffer(HexFormat.of()
                .parseHex((outer + "4500004600014000401100 00c0000201c0000202 0001000200320000" + payload)
                        .replace(" ", "")));
        List<String> segments = new ArrayList<>();
        boolean done =
                new Offloads().segment(frame, 62, false, 100, segment -> segments.add(ByteBufUtil.hexDump(segment)));
        assertThat(done).isFalse();
        assertThat(segments).isEmpty();
    }
}
